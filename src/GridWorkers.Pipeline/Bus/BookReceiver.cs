using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Consumes order books' queues, on RabbitMQ's own client. One worker at a time consumes the shared ones, so that a
/// book stays with the worker that has it in memory: the one whose connection owns an exclusive queue, the lead. The
/// others stand by. The broker frees the lead and returns the messages in hand together, when that connection ends.
/// </summary>
internal sealed class BookReceiver(Broker broker, IReadOnlyList<BookQueue> queues, DeadLetters deadLetters, ILogger log)
    : Receiver(broker, log)
{
    private const string Lead = "gridworkers-orderbooks-lead";

    /// <summary>The broker logs each refused claim, so one is rare while the queues have a consumer.</summary>
    private const int TendingsBetweenClaims = 240;

    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(20);

    private readonly Broker server = broker;
    private readonly ILogger logger = log;
    private readonly string[] names = [.. queues.Select(queue => queue.Name)];
    private volatile Link? link;

    protected override bool IsConnected =>
        link is { Connection.IsOpen: true } open && Array.TrueForAll(open.Channels, channel => channel.IsConsuming);

    protected override async Task ConnectAsync(CancellationToken stopping)
    {
        var opened = new Link(await server.ConnectAsync(), new CancellationTokenSource());
        opened.Connection.ConnectionShutdownAsync += (_, _) =>
        {
            // On another thread: the client's own must not run the consumers' continuations.
            _ = opened.Withdrawal.CancelAsync();
            return Task.CompletedTask;
        };
        try
        {
            await TryConsumeAsync(opened, stopping);
            if (opened.Channels.Length == 0)
            {
                logger.StandingBy();
            }

            link = opened;
        }
        catch
        {
            await CloseAsync(opened);
            throw;
        }
    }

    protected override async Task TendAsync(CancellationToken stopping)
    {
        var open = link!;
        try
        {
            await (open.Channels.Length == 0 ? TryConsumeAsync(open, stopping) : Task.CompletedTask);
            await Task.WhenAll(open.Channels.Select(channel => channel.TendAsync(stopping)));
        }
        catch when (!stopping.IsCancellationRequested)
        {
            // Or it might keep the lead without consuming.
            await HandBackAsync();
            throw;
        }
    }

    protected override Task HandBackAsync() =>
        Interlocked.Exchange(ref link, null) is { } old ? CloseAsync(old) : Task.CompletedTask;

    protected override async Task DrainAsync()
    {
        await Task.WhenAll((link?.Channels ?? []).Select(channel => channel.DrainAsync())).WaitAsync(DrainTimeout)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await HandBackAsync();
    }

    private static async Task CloseAsync(Link old)
    {
        await old.Withdrawal.CancelAsync();
        await Broker.CloseAsync(old.Connection);
    }

    private async Task TryConsumeAsync(Link open, CancellationToken stopping)
    {
        if (queues[0].IsShared && !await TryLeadAsync(open, stopping))
        {
            return;
        }

        foreach (var queue in queues)
        {
            var channel = await open.Connection.CreateChannelAsync(cancellationToken: stopping);
            var consumer = new BookChannel(channel, queue, deadLetters, logger, open.Withdrawal.Token);
            await consumer.StartAsync(stopping);
            open.Channels = [.. open.Channels, consumer];
        }

        logger.Consuming(names);
    }

    private async Task<bool> TryLeadAsync(Link open, CancellationToken stopping)
    {
        if (open.Watch is not { IsOpen: true })
        {
            await (open.Watch?.DisposeAsync() ?? default);
            open.Watch = await open.Connection.CreateChannelAsync(cancellationToken: stopping);
        }

        var isDue = open.Tendings++ % TendingsBetweenClaims == 0;
        if (!isDue && await open.Watch.ConsumerCountAsync(queues[0].Name, stopping) > 0)
        {
            return false;
        }

        try
        {
            await open.Watch.QueueDeclareAsync(
                Lead, durable: false, exclusive: true, autoDelete: false, cancellationToken: stopping);
            return true;
        }
        catch (OperationInterruptedException taken) when (taken.ShutdownReason?.ReplyCode == Constants.ResourceLocked)
        {
            return false;
        }
    }

    private sealed record Link(IConnection Connection, CancellationTokenSource Withdrawal)
    {
        /// <summary>Empty while it stands by.</summary>
        public BookChannel[] Channels { get; set; } = [];

        /// <summary>The channel on which it claims the lead. A refusal closes it.</summary>
        public IChannel? Watch { get; set; }

        public int Tendings { get; set; }
    }
}
