using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GridWorkers.Pipeline.Messages;
using MassTransit;
using MassTransit.RabbitMqTransport;
using RabbitMQ.Client;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The solves that this process holds of one of the broker's queues, on whichever connection.</summary>
internal sealed class SolveQueue(QueueConsumer consumer, DeadLetters deadLetters) : IConsumer<Delivery>
{
    private readonly ConcurrentDictionary<Task, bool> inHand = new();
    private readonly ConditionalWeakTable<IChannel, CancellationTokenSource> withdrawals = [];
    private volatile bool isHandingBack;

    public string Name => consumer.Queue;

    public async Task Consume(ConsumeContext<Delivery> context)
    {
        var withdrawal = withdrawals.GetValue(context.GetPayload<ChannelContext>().Channel, WatchForClosing);
        if (isHandingBack)
        {
            await withdrawal.CancelAsync();
        }

        withdrawal.Token.ThrowIfCancellationRequested();
        var work = deadLetters.HandleAsync(Name, consumer, context.Message with { Withdrawn = withdrawal.Token });
        inHand[work] = true;
        _ = work.ContinueWith(done => inHand.TryRemove(done, out _), TaskScheduler.Default);

        // MassTransit connects again only once its consumers have returned, so the work goes on without it.
        await work.WaitAsync(withdrawal.Token);
    }

    /// <summary>Returns the messages to their queue. Their solves go on, for whoever gets them next.</summary>
    public Task HandBackAsync()
    {
        isHandingBack = true;
        return Task.WhenAll(withdrawals.Select(channel => channel.Value.CancelAsync()));
    }

    public void Resume() => isHandingBack = false;

    public async Task DrainAsync() =>
        await Task.WhenAll(inHand.Keys).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static CancellationTokenSource WatchForClosing(IChannel channel)
    {
        var closed = new CancellationTokenSource();
        channel.ChannelShutdownAsync += (_, _) =>
        {
            // On another thread: the client's own must not run the consumers' continuations.
            _ = closed.CancelAsync();
            return Task.CompletedTask;
        };
        return closed;
    }
}
