using System.Diagnostics.Metrics;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>What a <c>serve</c> process reports of itself and of the queues, until it is disposed.</summary>
internal sealed class WorkerGauges : IDisposable
{
    private readonly Meter meter = new(Metrics.MeterName);

    public WorkerGauges(IReadOnlyList<string> workers)
    {
        meter.CreateObservableGauge(
            "gridworkers.worker.up",
            () => workers.Select(worker => Tagged(1, "worker", worker)),
            "{worker}",
            "1 for each worker that this process runs.");
        meter.CreateObservableGauge(
            "gridworkers.queue.messages",
            () => Queues.Select(queue => Tagged(queue.Messages, "queue", queue.Name)),
            "{message}",
            "Messages that wait in a queue.");
        meter.CreateObservableGauge(
            "gridworkers.queue.consumers",
            () => Queues.Select(queue => Tagged(queue.Consumers, "queue", queue.Name)),
            "{consumer}",
            "The consumers of a queue.");
    }

    /// <summary>Empty while they are not known.</summary>
    public IReadOnlyList<QueueDepth> Queues { get; set; } = [];

    public void Dispose() => meter.Dispose();

    private static Measurement<long> Tagged(long value, string tag, string name) =>
        new(value, new KeyValuePair<string, object?>(tag, name));
}
