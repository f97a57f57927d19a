using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Starts store, bus and outbox, and stops them, in the right order.</summary>
internal sealed class WorkerService(
    IOptions<WorkerOptions> options,
    Store store,
    MessageBus bus,
    Outbox outbox,
    OutageRetry retry,
    StoreHealth health,
    StoreClock storeClock,
    ShutdownTokens shutdown) : IHostedService
{
    private Task? tending;

    public bool HasStarted => tending is not null;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Setting the bus up takes about as long as opening the store, so they overlap.
        var preparing = bus.PrepareAsync();
        await ReachAsync(store.Location, () => Migrations.ApplyAsync(store), store.IsOutage);
        if (store.IsShared)
        {
            await ReachAsync(store.Location, () => store.QueryAsync(storeClock.CompareAsync), store.IsOutage);
        }

        if (bus.Broker is { } broker)
        {
            await DeclareAsync(broker);
        }

        await preparing;
        await bus.StartAsync(() => !health.IsSick, shutdown.Stopping);
        tending = Task.WhenAll(
            outbox.TendAsync(sweep: bus.Broker is not null || !store.IsShared, shutdown.Stopped),
            options.Value.WaitForServers && store.IsShared ? health.WatchAsync(shutdown.Stopping) : Task.CompletedTask);
    }

    /// <summary>A clearing commits the best result that it has; other unfinished work goes back to its queue.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        var draining = HasStarted ? bus.StopAsync(cancellationToken) : Task.CompletedTask;
        await shutdown.BeginAsync();
        await draining.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await shutdown.EndAsync();
        await (tending ?? Task.CompletedTask).WaitAsync(cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Task<bool> ReachAsync(string server, Func<Task<bool>> work, Func<Exception, bool> isOutage) =>
        options.Value.WaitForServers ? retry.RunAsync(server, work, isOutage) : work();

    private async Task DeclareAsync(Broker broker)
    {
        async Task<bool> ConnectAsync()
        {
            await bus.ConnectAsync();
            return true;
        }

        try
        {
            await ReachAsync(broker.Location, ConnectAsync, Broker.IsOutage);
        }
        catch (Exception exception) when (!shutdown.Stopping.IsCancellationRequested)
        {
            var cause = exception.Cause();
            throw new UnavailableException($"{broker.Location} cannot be used: {cause}", exception);
        }
    }
}
