using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>The broker's queues, and how well they are known.</summary>
/// <param name="Source"><c>broker</c> if the console asked it, <c>workers</c> if they did, and else null.</param>
internal sealed record QueuesView(string? Source, List<QueueDepth> Depths)
{
    public const string FromBroker = "broker", FromWorkers = "workers";

    /// <summary>The age of the measurement.</summary>
    public double? AgeSeconds { get; init; }

    /// <summary>Whether the measurement is recent enough to judge by.</summary>
    public bool Current => AgeSeconds <= WorkersTable.LostAfter.TotalSeconds;

    /// <summary>Why the console's own question to the broker failed.</summary>
    public string? BrokerError { get; init; }

    /// <param name="now">By the database's clock.</param>
    public static async Task<QueuesView> RecordedAsync(Session session, DateTime now) =>
        await session.RecordedQueuesAsync() is { } recorded
            ? new(FromWorkers, recorded.Queues) { AgeSeconds = Math.Round((now - recorded.MeasuredAt).TotalSeconds, 3) }
            : new(null, []);
}
