using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Telemetry;
using MassTransit;
using MassTransit.RabbitMqTransport;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The messages that this process holds of one of the broker's queues, on whichever connection.</summary>
internal sealed class BrokerQueue(
    QueueConsumer consumer, BrokerPublisher publisher, ILogger log, CancellationToken stopping) : IConsumer<Delivery>
{
    private const int WidestWindow = 2048;
    private const int WideWindowBytes = 32 << 20;
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<Task, (long Since, int Bytes)> inHand = new();
    private readonly ConditionalWeakTable<IChannel, CancellationTokenSource> closings = [];

    public string Name => consumer.Queue;

    public int UsualWindow => consumer.Window;

    public async Task Consume(ConsumeContext<Delivery> context)
    {
        var channel = context.GetPayload<ChannelContext>().Channel;
        var tag = new DeliveryTag(channel, context.GetPayload<RabbitMqBasicConsumeContext>().DeliveryTag);
        var work = HandleAsync(context.Message with { Tag = tag });
        inHand[work] = (Stopwatch.GetTimestamp(), context.Message.Body.Length);
        _ = work.ContinueWith(done => inHand.TryRemove(done, out _), TaskScheduler.Default);

        // MassTransit connects again only once its consumers have returned, so the work goes on without it.
        await work.WaitAsync(closings.GetValue(channel, WatchForClosing).Token);
    }

    /// <summary>A wide window once stuck messages fill most of the usual one, and until the last has gone.</summary>
    public int WindowWanted(int current)
    {
        var stuck = inHand.Values.Where(held => Stopwatch.GetElapsedTime(held.Since) > StuckAfter).ToList();
        if (UsualWindow == 1 || stuck.Count == 0)
        {
            return UsualWindow;
        }

        if (current > UsualWindow || stuck.Count < UsualWindow * 3 / 4)
        {
            return current;
        }

        var fitting = WideWindowBytes / (1 + stuck.Average(held => held.Bytes));
        return (int)Math.Clamp(fitting, UsualWindow + 1, WidestWindow);
    }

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

    private async Task HandleAsync(Delivery delivery)
    {
        try
        {
            await consumer.HandleAsync(delivery);
        }
        catch (UnavailableException unstorable)
        {
            await MoveToDeadLettersAsync(delivery);
            log.DeadLettered(Broker.DeadLetters(Name), unstorable.Message);
        }
    }

    // MassTransit can only acknowledge or requeue, so the message is copied before it is acknowledged.
    private async Task MoveToDeadLettersAsync(Delivery delivery)
    {
        for (var failures = 0; ; failures++)
        {
            try
            {
                await publisher.PublishRequestAsync(Broker.DeadLetters(Name), delivery);
                return;
            }
            catch (Exception exception)
            {
                if (failures == 0)
                {
                    log.Waiting($"the queue {Broker.DeadLetters(Name)}", exception.GetBaseException().Message);
                }
            }

            await Task.Delay(Pauses.After(failures), stopping);
        }
    }
}
