using System.Collections.Concurrent;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Hands a command's one request, and any that it causes, straight to their consumers. Nothing queues and nobody
/// subscribes there, and starting MassTransit would take longer than most such commands.
/// </summary>
internal sealed class DirectBus(Func<IEnumerable<QueueConsumer>> consumers) : MessageBus
{
    private readonly ConcurrentQueue<Task> inHand = new();

    public override Broker? Broker => null;

    public override string? WhyNotConsuming => null;

    public override Task PrepareAsync() => Task.CompletedTask;

    public override Task StartAsync(Func<bool> canCommit, CancellationToken stop) => Task.CompletedTask;

    public override async Task StopAsync(CancellationToken giveUp)
    {
        while (inHand.TryDequeue(out var handling))
        {
            await handling.WaitAsync(giveUp).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public override Task SendAsync(string exchange, Delivery delivery)
    {
        if (consumers().FirstOrDefault(consumer => consumer.Queue == exchange) is { } taker)
        {
            inHand.Enqueue(Task.Run(() => taker.HandleAsync(delivery)));
        }

        return Task.CompletedTask;
    }
}
