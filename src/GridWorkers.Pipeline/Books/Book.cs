using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Books;

/// <summary>A book's state, and the place in the journal at which it holds.</summary>
/// <param name="LastSeq">The place of the last message applied.</param>
/// <param name="LastEventId">That message's event, by which the store can confirm this copy.</param>
internal sealed record Book(BookState State, long LastSeq, string? LastEventId, long? SnapshotSeq, Tail Tail)
{
    /// <summary>The book after the message stored as <paramref name="seq"/>, without dead positions.</summary>
    public Book After(BookJob job, BookStep step, long seq, string eventId, int bytes)
    {
        var after = this with { State = step.State.WithoutDeadPositions(), LastSeq = seq, LastEventId = eventId };
        return (step.Kept, job.Message) switch
        {
            (true, Snapshot) => after with { SnapshotSeq = seq, Tail = new Tail(seq, bytes) },
            (true, BookUpdate) => after with { Tail = Tail.Add(bytes) },
            _ => after,
        };
    }
}

/// <summary>The updates that another worker would have to apply to the book's last checkpoint.</summary>
internal sealed record Tail(long CheckpointSeq, long CheckpointBytes, long Bytes = 0)
{
    /// <summary>About a thousand updates.</summary>
    private const long ShortBytes = 256 << 10;

    /// <summary>A checkpoint for as many bytes of updates keeps its cost in proportion to theirs.</summary>
    public bool IsLong => Bytes > Math.Max(ShortBytes, CheckpointBytes);

    /// <summary>So long that a commit should wait for the checkpoint.</summary>
    public bool IsOverdue => Bytes > 1.25 * Math.Max(ShortBytes, CheckpointBytes);

    public Tail Add(int bytes) => this with { Bytes = Bytes + bytes };

    /// <summary>The tail once another worker has stored a checkpoint, whose size is taken to be the same.</summary>
    public Tail From(long checkpointSeq) => checkpointSeq == CheckpointSeq ? this : new(checkpointSeq, CheckpointBytes);
}
