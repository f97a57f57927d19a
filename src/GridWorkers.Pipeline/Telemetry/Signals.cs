using System.Diagnostics;
using System.Diagnostics.Metrics;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>The spans and metrics. Every span carries the request ID.</summary>
internal static class Signals
{
    public const string Name = "GridWorkers";
    public const string RequestIdTag = "gridworkers.request_id";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 1500],
    };

    private static readonly Counter<long> Messages =
        Meter.CreateCounter<long>("gridworkers.messages", "{message}", "Messages answered, by type and outcome.");

    private static readonly Histogram<double> Latency =
        Meter.CreateHistogram("gridworkers.latency", "s", "From receipt to the publication of the event.", null, Seconds);

    public static Histogram<double> SnapshotAge { get; } =
        Meter.CreateHistogram("gridworkers.snapshot.age", "s", "How old the snapshot behind new buckets is.", null, Seconds);

    public static Gauge<long> OutboxBacklog { get; } =
        Meter.CreateGauge<long>("gridworkers.outbox.backlog", "{event}", "Events that are committed and not yet confirmed.");

    public static Histogram<double> SolverGap { get; } = Meter.CreateHistogram(
        "gridworkers.solver.gap", "1", "A clearing's relative gap between bound and welfare.", null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2] });

    /// <summary>Keeps trace IDs flowing from publisher to subscriber where nothing records the spans.</summary>
    public static ActivityListener Propagate()
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Name,
            Sample = (ref options) => options.Parent.TraceFlags.HasFlag(ActivityTraceFlags.Recorded)
                ? ActivitySamplingResult.AllDataAndRecorded
                : ActivitySamplingResult.PropagationData,
        };
        ActivitySource.AddActivityListener(listener);
        return listener;
    }

    public static Activity? Start(string name, string requestId, ActivityContext parent, ActivityKind kind) =>
        Source.StartActivity(name, kind, parent)?.SetTag(RequestIdTag, requestId);

    public static Activity? StartConsume(string messageType, string requestId, string? traceParent) =>
        Start($"consume {messageType}", requestId, Parent(traceParent), ActivityKind.Consumer)?.SetTag(
            "messaging.destination.name", messageType);

    /// <summary>A stored event that is sent later stays in the trace of its message.</summary>
    public static Activity? StartResend(JournalEntry entry) =>
        Start("publish", entry.SentRequestId, Parent(entry.TraceParent), ActivityKind.Producer);

    public static void Answered(string messageType, string outcome, TimeSpan latency)
    {
        var tags = new TagList { { "type", messageType }, { "outcome", outcome } };
        Messages.Add(1, tags);
        Latency.Record(latency.TotalSeconds, tags);
    }

    private static ActivityContext Parent(string? traceParent) =>
        ActivityContext.TryParse(traceParent, null, isRemote: true, out var parent) ? parent : default;
}
