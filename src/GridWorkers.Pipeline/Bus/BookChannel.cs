using System.Diagnostics.CodeAnalysis;
using System.Text;
using GridWorkers.Pipeline.Messages;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace GridWorkers.Pipeline.Bus;

/// <summary>Consumes one queue on one channel. Messages start in the order of their delivery.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Its semaphore has no handle to free.")]
internal sealed class BookChannel(
    IChannel channel, BookQueue queue, DeadLetters deadLetters, ILogger log, CancellationToken withdrawn)
    : AsyncDefaultBasicConsumer(channel)
{
    private const int WidestWindow = 2048;
    private const int WideWindowBytes = 32 << 20;

    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(3);

    /// <summary>Lets the messages of one commit finish, so that one acknowledgement covers them.</summary>
    private static readonly TimeSpan AckDelay = TimeSpan.FromMilliseconds(2);

    private readonly Acknowledgements acks = new(TimeProvider.System);
    private readonly SemaphoreSlim acking = new(1);
    private readonly TaskCompletionSource drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private string? usualTag;
    private string? wideTag;
    private int isAckDue;

    /// <summary>The messages being worked on, and one more until the channel drains.</summary>
    private int working = 1;
    private volatile bool isLost;

    /// <summary>False too once the broker has deleted the queue.</summary>
    public bool IsConsuming => Channel.IsOpen && !isLost;

    public async Task StartAsync(CancellationToken stop) => usualTag = await ConsumeAsync(queue.Window, stop);

    /// <summary>Takes more messages once stuck ones fill most of the window, and until the last has gone.</summary>
    public async Task TendAsync(CancellationToken stop)
    {
        await AcknowledgeAsync(all: false).WaitAsync(stop);
        var stuck = acks.OlderThan(StuckAfter);
        if (queue.IsShared && wideTag is null && stuck.Count >= queue.Window * 3 / 4)
        {
            var more = (int)Math.Clamp(WideWindowBytes / (1 + stuck.Average()), 1, WidestWindow);
            log.Widened(queue.Name, more);
            wideTag = await ConsumeAsync(more, stop);
        }
        else if (wideTag is not null && stuck.Count == 0)
        {
            await Channel.BasicCancelAsync(wideTag, noWait: true, stop);
            wideTag = null;
        }
    }

    /// <summary>Acknowledges the messages in hand as they end. Closing the channel returns the rest.</summary>
    public async Task DrainAsync()
    {
        EndWork();
        await drained.Task;
        await AcknowledgeAsync(all: true);
    }

    public override Task HandleBasicDeliverAsync(
        string consumerTag,
        ulong deliveryTag,
        bool redelivered,
        string exchange,
        string routingKey,
        IReadOnlyBasicProperties properties,
        ReadOnlyMemory<byte> body,
        CancellationToken cancellationToken = default)
    {
        string? Header(string name) => properties.Headers?.TryGetValue(name, out var value) == true
            && value is byte[] text ? Encoding.UTF8.GetString(text) : null;

        // The client takes its buffer back when this returns.
        var delivery = TraceHeaders.Read(body.ToArray(), Header) with
        {
            Redelivered = redelivered,
            RoutingKey = routingKey,
            Withdrawn = withdrawn,
        };
        Interlocked.Increment(ref working);
        _ = HandleAsync(delivery, acks.Add(deliveryTag, body.Length));
        return Task.CompletedTask;
    }

    public override Task HandleBasicCancelAsync(string consumerTag, CancellationToken cancellationToken = default)
    {
        isLost |= consumerTag == usualTag;
        return Task.CompletedTask;
    }

    // A quorum queue's window is fixed for each consumer when it starts.
    private async Task<string> ConsumeAsync(int window, CancellationToken stop)
    {
        await Channel.BasicQosAsync(0, (ushort)window, global: false, stop);
        return await Channel.BasicConsumeAsync(queue.Name, autoAck: false, this, stop);
    }

    private async Task HandleAsync(Delivery delivery, Acknowledgements.Held held)
    {
        try
        {
            await deadLetters.HandleAsync(queue.Name, queue.ConsumerOf(delivery.RoutingKey, delivery.Body), delivery);
            held.MarkDone();
            if (Interlocked.Exchange(ref isAckDue, 1) == 0)
            {
                _ = AcknowledgeSoonAsync();
            }
        }
        catch (Exception)
        {
            // It is given up, as on shutdown. Only the end of the channel returns it to its queue.
            isLost = true;
        }
        finally
        {
            EndWork();
        }
    }

    private void EndWork()
    {
        if (Interlocked.Decrement(ref working) == 0)
        {
            drained.TrySetResult();
        }
    }

    private async Task AcknowledgeSoonAsync()
    {
        await Task.Delay(AckDelay, CancellationToken.None);
        Volatile.Write(ref isAckDue, 0);
        await AcknowledgeAsync(all: false).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // One at a time: the broker closes a channel that acknowledges a message which a later run has covered.
    private async Task AcknowledgeAsync(bool all)
    {
        await acking.WaitAsync(CancellationToken.None);
        try
        {
            foreach (var (tag, multiple) in acks.TakeDue(all))
            {
                await Channel.BasicAckAsync(tag, multiple, withdrawn);
            }
        }
        finally
        {
            acking.Release();
        }
    }
}
