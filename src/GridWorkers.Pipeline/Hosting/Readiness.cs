using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Healthy while the worker can consume, commit and publish, and otherwise says which it cannot.</summary>
internal sealed class Readiness(
    WorkerService workers,
    Store store,
    StoreHealth health,
    StoreClock storeClock,
    MessageBus bus,
    ShutdownTokens shutdown) : IHealthCheck
{
    public const string Name = "ready";

    private static readonly TimeSpan BrokerTimeout = TimeSpan.FromSeconds(2);

    /// <summary>The rules for books dated in the future allow five seconds between any two clocks.</summary>
    private static readonly TimeSpan MaxSkew = TimeSpan.FromSeconds(2);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) =>
        await WhyNotAsync() is { Length: > 0 } why ? HealthCheckResult.Unhealthy(why) : HealthCheckResult.Healthy();

    private async Task<string> WhyNotAsync()
    {
        if (shutdown.Stopping.IsCancellationRequested)
        {
            return "stopping";
        }

        if (!workers.HasStarted)
        {
            return "starting";
        }

        var publishing = WhyNotPublishingAsync();
        await health.CheckAsync();
        var broker = bus.Broker?.Location ?? "the bus in memory";
        (string Task, string Server, string? Cause)[] faults =
        [
            ("consume", broker, bus.WhyNotConsuming),
            ("commit", store.Location, health.WhyNotCommitting),
            ("publish", broker, await publishing),
            ("tell the time", store.Location, WhyNotOnTime()),
        ];
        var found = faults.Where(fault => fault.Cause is not null);
        return string.Join('\n', found.Select(fault => $"cannot {fault.Task}: {fault.Cause} ({fault.Server})"));
    }

    private string? WhyNotOnTime()
    {
        var skew = storeClock.Skew;
        var direction = skew > TimeSpan.Zero ? "ahead of" : "behind";
        return skew.Duration() > MaxSkew
            ? $"this machine's clock is {skew.Duration().TotalSeconds:F0} s {direction} the database's"
            : null;
    }

    // The broker tells of an alarm only to those who publish.
    private async Task<string?> WhyNotPublishingAsync()
    {
        try
        {
            await bus.ProbeAsync().WaitAsync(BrokerTimeout);
            return null;
        }
        catch (Exception exception)
        {
            return exception is TimeoutException ? "the broker confirms nothing" : exception.Cause();
        }
    }
}
