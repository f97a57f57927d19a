namespace GridWorkers.Contracts;

public record SkipResult
{
    /// <summary>The book has a newer snapshot, or this position in the same or a higher version.</summary>
    public const string Superseded = "superseded";

    /// <summary>The position is kept, and will block from the book's first snapshot on.</summary>
    public const string NoSnapshotYet = "no-snapshot-yet";

    public required string Reason { get; init; }
}

/// <summary>A valid message that gives no new result.</summary>
public sealed record RequestSkipped : SkipResult, IWorkerEvent
{
    public string Type => MessageTypes.RequestSkipped;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }
}
