namespace GridWorkers.Contracts;

public record SkipResult
{
    /// <summary>The book stands past this message, or has this position in the same or a higher version.</summary>
    public const string Superseded = "superseded";

    /// <summary>A position is kept for the book's first snapshot, and an update for its first numbered one.</summary>
    public const string NoSnapshotYet = "no-snapshot-yet";

    /// <summary>The update is held until those before it have come.</summary>
    public const string SequenceGap = "sequence-gap";

    /// <summary>The update is applied, and changes no bucket.</summary>
    public const string NoChange = "no-change";

    /// <summary>A limit of the position cannot be met. Nothing changed, and its version is still unused.</summary>
    public const string Conflict = "conflict";

    /// <summary>The snapshot or update is applied, but is too old to trade on.</summary>
    public const string TooOld = "too-old";

    /// <summary>The book is stale, so a position's limits cannot be checked. Nothing changed.</summary>
    public const string Stale = "stale";

    public required string Reason { get; init; }

    /// <summary>With <see cref="SequenceGap"/>: the update that the book waits for.</summary>
    public long? ExpectedSequence { get; init; }

    /// <summary>With a <see cref="Superseded"/> position: the version that the book has.</summary>
    public long? CurrentVersion { get; init; }

    public IReadOnlyList<Conflict>? Conflicts { get; init; }

    /// <summary>The book's session, where its publisher names one.</summary>
    public long? Session { get; init; }
}

/// <summary>A valid message that gives no new result.</summary>
public sealed record RequestSkipped : SkipResult, IWorkerEvent
{
    public string Type => MessageTypes.RequestSkipped;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>With <see cref="DeliveryArea"/>, the book that the message was about, if any.</summary>
    public string? Exchange { get; init; }

    public string? DeliveryArea { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}
