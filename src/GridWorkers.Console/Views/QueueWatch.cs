using System.Diagnostics;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>
/// The console's own look at the broker's queues, for when no worker runs. All readers share one measurement, and
/// none is taken while nobody asks.
/// </summary>
internal sealed class QueueWatch(string address) : IAsyncDisposable
{
    private static readonly TimeSpan RenewedAfter = TimeSpan.FromSeconds(1);

    /// <summary>Until then a reader gets the last measurement at once, while the next is taken.</summary>
    private static readonly TimeSpan UsableFor = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private QueueProbe? probe;
    private Task<Measurement>? measuring;
    private volatile Measurement? last;

    /// <summary>Takes a few seconds at most. Where the broker does not tell, the view has only the error.</summary>
    /// <param name="recorded">What the workers last measured, which names the queues of their own books.</param>
    public async Task<QueuesView> ReadAsync(List<QueueDepth> recorded, CancellationToken stop)
    {
        var next = Renew(recorded);
        var known = last is { } recent && recent.Age < UsableFor ? recent : await next.WaitAsync(stop);
        return known.Error is null
            ? new(QueuesView.FromBroker, known.Depths) { AgeSeconds = Math.Round(known.Age.TotalSeconds, 3) }
            : new(null, []) { BrokerError = known.Error };
    }

    public ValueTask DisposeAsync() => probe?.DisposeAsync() ?? ValueTask.CompletedTask;

    private Task<Measurement> Renew(List<QueueDepth> recorded)
    {
        lock (gate)
        {
            if (measuring is null || (measuring.IsCompleted && last?.Age >= RenewedAfter))
            {
                measuring = Task.Run(() => MeasureAsync(recorded));
            }

            return measuring;
        }
    }

    private async Task<Measurement> MeasureAsync(List<QueueDepth> recorded)
    {
        try
        {
            // Read only here, since the rest of the console works without a usable broker address.
            probe ??= new(new Broker(address));
            return last = new(await probe.MeasureAsync(recorded, CancellationToken.None), null);
        }
        catch (Exception exception) when (exception is UnavailableException or SettingsException)
        {
            return last = new([], Secrets.Redact(exception.Message));
        }
    }

    private sealed record Measurement(List<QueueDepth> Depths, string? Error)
    {
        private readonly long takenAt = Stopwatch.GetTimestamp();

        public TimeSpan Age => Stopwatch.GetElapsedTime(takenAt);
    }
}
