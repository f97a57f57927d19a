using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace GridWorkers.Pipeline.Telemetry;

internal static class Metrics
{
    public const string MeterName = "GridWorkers";

    private static readonly Meter Meter = new(MeterName);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries =
            [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1500],
    };

    private static readonly InstrumentAdvice<double> Shares = new()
    {
        HistogramBucketBoundaries = [0, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2],
    };

    private static readonly Counter<long> Messages = Meter.CreateCounter<long>(
        "gridworkers.messages", "{message}", "Messages answered, by type, outcome and a skip's reason.");

    private static readonly Histogram<double> Latency = Meter.CreateHistogram(
        "gridworkers.latency", "s", "From receipt to the publication of the event.", null, Seconds);

    public static Histogram<double> SnapshotAge { get; } = Meter.CreateHistogram(
        "gridworkers.snapshot.age", "s", "How old the snapshot behind new buckets is.", null, Seconds);

    public static Gauge<long> OutboxBacklog { get; } = Meter.CreateGauge<long>(
        "gridworkers.outbox.backlog", "{event}", "Events that are committed and not yet confirmed.");

    public static Histogram<double> SolverGap { get; } = Meter.CreateHistogram(
        "gridworkers.solver.gap", "1", "A clearing's relative gap between bound and welfare.", null, Shares);

    public static void Answered(string messageType, string outcome, string? reason, TimeSpan latency)
    {
        var tags = new TagList { { "type", messageType }, { "outcome", outcome } };
        Latency.Record(latency.TotalSeconds, tags);
        if (reason is not null)
        {
            tags.Add("reason", reason);
        }

        Messages.Add(1, tags);
    }
}
