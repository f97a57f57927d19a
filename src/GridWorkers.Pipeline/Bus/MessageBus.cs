using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The door to the bus, in memory or on RabbitMQ.</summary>
internal abstract class MessageBus
{
    /// <summary>The fewest messages of one ordered queue that a process holds at once; they share commits.</summary>
    public const int OrderedWindow = 32;

    /// <summary>Null for a bus in memory.</summary>
    public abstract Broker? Broker { get; }

    /// <summary>Null while every queue is consumed.</summary>
    public abstract string? WhyNotConsuming { get; }

    /// <summary>Whether consuming fails for a reason that waiting will not mend.</summary>
    public virtual bool IsHopeless => false;

    /// <summary>Whether it is known that nothing can be sent now, so that a failure is no one message's.</summary>
    public virtual bool IsCutOff => false;

    /// <summary>Builds the bus on another core, without contacting anything.</summary>
    public abstract Task PrepareAsync();

    /// <summary>Makes sure of a connection for sending, and of the exchanges and queues.</summary>
    public virtual Task ConnectAsync() => Task.CompletedTask;

    /// <summary>Sends a message that nobody gets, and throws where that fails.</summary>
    public virtual Task ProbeAsync() => Task.CompletedTask;

    /// <param name="canCommit">While this is false, the messages are left to other workers.</param>
    public abstract Task StartAsync(Func<bool> canCommit, CancellationToken stop);

    /// <summary>Takes no more messages, and waits for those in hand.</summary>
    public abstract Task StopAsync(CancellationToken giveUp);

    public bool Fits(ReadOnlySpan<byte> body) => Broker is null || body.Length <= Broker.MaxBodyBytes;

    /// <summary>Returns once the broker has confirmed the message. A request is then in its queue.</summary>
    public abstract Task SendAsync(string exchange, Delivery delivery);

    /// <summary>Sends to one of the broker's queues alone, and fails where there is none of that name.</summary>
    public virtual Task SendToQueueAsync(string queue, Delivery delivery) =>
        throw new NotSupportedException("Only a broker has subscribers' queues.");
}
