using System.Data.Common;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Store, bus, outbox and consumers, put together, started and stopped in the right order.</summary>
internal sealed class WorkerHost : IAsyncDisposable
{
    /// <summary>Under the 30 s that container platforms wait before they kill.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(25);

    private readonly HostSettings settings;
    private readonly CancellationTokenSource stopping = new(), stopped = new();
    private readonly Patience patience;
    private readonly Outbox outbox;
    private readonly Lazy<Task> stop;
    private Task? tending;

    public WorkerHost(HostSettings settings, ILoggerFactory loggers, IEnumerable<RequestConsumer>? consumers = null)
    {
        this.settings = settings;
        var broker = settings.Broker is null ? null : new Broker(settings.Broker);
        Store = Store.At(settings.Database);
        if (broker is not null && Store is SqliteStore)
        {
            throw new SettingsException(
                "A broker needs a PostgreSQL database that all its workers share. Set GRIDWORKERS_DATABASE or --database.");
        }

        Log = loggers.CreateLogger(Signals.Name);
        consumers ??= RequestConsumers.All.Where(consumer => settings.Workers.Contains(consumer.Kind.Worker));
        Bus = new MessageBus(broker, consumers, context => context.GetOrAddPayload(() => Step!), loggers);
        patience = new Patience(Store, Log, stopping.Token);
        outbox = new Outbox(Store, Bus, (kind, delivery) => Step!.HandleAsync(kind, delivery), Log);
        Step = new MessageStep(Store, patience, outbox, Log, stopping.Token);
        stop = new(StopOnceAsync);
    }

    public Store Store { get; }

    public MessageBus Bus { get; }

    public MessageStep Step { get; }

    public ILogger Log { get; }

    /// <summary>Cancelled once no message is in hand any more.</summary>
    public CancellationToken Stopped => stopped.Token;

    public async Task StartAsync()
    {
        // Setting the bus up takes about as long as opening the store, so they overlap.
        var building = Task.Run(() => Bus.IsHealthy);
        await (settings.WaitForServers ? WaitForServersAsync() : ReachServersAsync());
        await building;
        await Bus.StartAsync(stopping.Token);
        tending = outbox.TendAsync(sweep: Bus.Broker is not null || Store is SqliteStore, stopped.Token);
    }

    /// <summary>Null when messages can be taken, and otherwise the reason why not.</summary>
    public async Task<string?> WhyNotReadyAsync()
    {
        if (tending is null || stopping.IsCancellationRequested)
        {
            return stopping.IsCancellationRequested ? "stopping" : "starting";
        }

        try
        {
            await Store.QueryAsync(session => session.ExecuteAsync("SELECT 1")).WaitAsync(TimeSpan.FromSeconds(2));
            return Bus.IsHealthy ? null : "the broker is unreachable";
        }
        catch (Exception exception) when (exception is DbException or TimeoutException || Store.IsOutage(exception))
        {
            return "the database is unreachable";
        }
    }

    /// <summary>A clearing commits the best result that it has; other unfinished work goes back to its queue.</summary>
    public Task StopAsync() => stop.Value;

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await Bus.DisposeAsync();
        await Store.DisposeAsync();
        Step.Dispose();
    }

    private async Task WaitForServersAsync()
    {
        await patience.InsistAsync(Store.Location, () => Migrations.ApplyAsync(Store), Store.IsOutage);
        if (Bus.Broker is { } broker)
        {
            await Explained(broker, patience.InsistAsync(broker.Location, broker.DeclareAsync, Broker.IsOutage));
        }
    }

    private async Task ReachServersAsync()
    {
        await Migrations.ApplyAsync(Store);
        if (Bus.Broker is { } broker)
        {
            await Explained(broker, broker.DeclareAsync());
        }
    }

    private async Task Explained(Broker broker, Task declaring)
    {
        try
        {
            await declaring;
        }
        catch (Exception exception) when (!stopping.IsCancellationRequested)
        {
            throw new UnavailableException($"{broker.Location} cannot be used: {exception.GetBaseException().Message}", exception);
        }
    }

    private async Task StopOnceAsync()
    {
        using var giveUp = new CancellationTokenSource(StopTimeout);
        var draining = tending is null ? Task.CompletedTask : Bus.StopAsync(giveUp.Token);
        await stopping.CancelAsync();
        await draining.WaitAsync(giveUp.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stopped.CancelAsync();
        await (tending ?? Task.CompletedTask).WaitAsync(giveUp.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
