using GridWorkers.Pipeline.Storage;

namespace GridWorkers.OperatorConsole.Views;

internal sealed record Latency(double P50, double P99);

/// <param name="Time">The start of its span.</param>
/// <param name="LatencyMs">The median.</param>
internal sealed record StatusPoint(DateTime Time, double MessagesPerSecond, int Failures, double? LatencyMs);

/// <summary>Whether all is well. The figures are null while the store cannot be read.</summary>
internal sealed record StatusView(DateTime Time, string Store, string Release, bool HasWorkers, string? NotReadyBecause)
{
    private const int Points = 30, SecondsPerPoint = 10;

    public bool Ready => NotReadyBecause is null;

    public int WindowSeconds { get; } = Points * SecondsPerPoint;

    public long? OutboxBacklog { get; init; }

    public long? LastSeq { get; init; }

    public DateTime? LastReceivedAt { get; init; }

    public double? MessagesPerSecond { get; init; }

    public int? Failures { get; init; }

    public Latency? LatencyMs { get; init; }

    public List<StatusPoint> Series { get; init; } = [];

    /// <summary>Every <c>serve</c> process on this store. <see cref="HasWorkers"/> tells of this one alone.</summary>
    public List<WorkerLine>? Workers { get; init; }

    public QueuesView? Queues { get; init; }

    public async Task<StatusView> WithWorkersAsync(Session session)
    {
        var now = await session.Store.NowAsync(session, TimeProvider.System);
        var queues = Queues is { Current: true }
            ? Queues
            : await QueuesView.RecordedAsync(session, now) with { BrokerError = Queues?.BrokerError };
        return this with { Workers = await WorkerLine.ReadAsync(session, now), Queues = queues };
    }

    public async Task<StatusView> WithFiguresAsync(Session session)
    {
        var start = Time.AddSeconds(-WindowSeconds);
        var failures = await session.FailureTimesAsync(start);
        var samples = new List<TrafficSample>();
        var series = new List<StatusPoint>();
        for (var from = start; from < Time; from = from.AddSeconds(SecondsPerPoint))
        {
            var to = from.AddSeconds(SecondsPerPoint);
            var sample = await session.TrafficAsync(from, to);
            var failed = failures.Count(time => time >= from && time < to);
            samples.Add(sample);
            series.Add(new(from, (double)sample.Count / SecondsPerPoint, failed, LatencyOf([sample])?.P50));
        }

        return this with
        {
            OutboxBacklog = await session.BacklogAsync(),
            LastSeq = await session.LastSeqAsync(),
            LastReceivedAt = await session.LastReceiptAsync(),
            MessagesPerSecond = Math.Round(series.Average(point => point.MessagesPerSecond), 3),
            Failures = series.Sum(point => point.Failures),
            LatencyMs = LatencyOf(samples),
            Series = series,
        };
    }

    // Each sampled latency stands for its share of the messages of its span.
    private static Latency? LatencyOf(List<TrafficSample> samples)
    {
        var sorted = samples
            .SelectMany(
                sample => sample.LatenciesMs,
                (sample, ms) => (Ms: ms, Weight: (double)sample.Count / sample.LatenciesMs.Count))
            .OrderBy(each => each.Ms)
            .ToList();
        double Percentile(double share)
        {
            var left = share * samples.Sum(sample => sample.Count);
            return Math.Round(sorted.First(each => (left -= each.Weight) <= 0).Ms, 3);
        }

        return sorted.Count == 0 ? null : new(Percentile(0.5), Percentile(0.99));
    }
}
