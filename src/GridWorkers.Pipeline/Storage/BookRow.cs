using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks;
using static GridWorkers.Pipeline.Messages.StoredReceipt;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A row of <c>books</c>. It points into the journal, whose messages are the state.</summary>
internal sealed record BookRow
{
    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    public long Revision { get; init; }

    public long LastSeq { get; init; }

    /// <summary>Tells the message at <see cref="LastSeq"/> from one that had this place before a restore.</summary>
    public string? LastEventId { get; init; }

    public long? SnapshotSeq { get; init; }

    /// <summary>The time of the last snapshot or update, as fine as the store keeps times.</summary>
    public DateTime? SnapshotTime { get; init => field = Utc(value); }

    public long? Sequence { get; init; }

    public long? Session { get; init; }

    /// <summary>How many updates wait for a gap to close.</summary>
    public int Held { get; init; }

    public bool Unannounced { get; init; }

    /// <summary>
    /// When the status <c>gap</c> begins, unless a message comes first. The row holds such deadlines, and not the
    /// settings behind them, so that every worker and reader finds the same status.
    /// </summary>
    public DateTime? GapAt { get; init => field = Utc(value); }

    public DateTime? SilentAt { get; init => field = Utc(value); }

    public DateTime? ClockAt { get; init => field = Utc(value); }

    /// <summary>The status that was announced last. A new book is taken to be live.</summary>
    public FeedStatus Status { get; init; }

    public DateTime? StatusSince { get; init => field = Utc(value); }

    public BookKey Key => new(Exchange, DeliveryArea);

    /// <summary>The status, announced or not. Null for a new book that still waits for its first snapshot.</summary>
    public (FeedStatus Status, DateTime Since)? StatusAt(DateTime now)
    {
        (FeedStatus Status, DateTime Since)? found = this switch
        {
            { ClockAt: { } since } => (FeedStatus.Clock, since),
            { GapAt: { } since } when since <= now => (FeedStatus.Gap, since),
            { SilentAt: { } since } when since <= now => (FeedStatus.Silent, since),
            { SnapshotSeq: null } => null,
            _ => (FeedStatus.Live, now),
        };
        return found?.Status == Status ? (Status, StatusSince ?? found.Value.Since) : found;
    }
}
