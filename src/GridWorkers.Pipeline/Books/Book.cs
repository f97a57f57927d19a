using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Books;

/// <summary>A book's state, and the place in the journal at which it holds.</summary>
/// <param name="LastSeq">The last message applied. Every message moves it, so an equal value proves a cached book current.</param>
internal sealed record Book(BookState State, long LastSeq, long? SnapshotSeq)
{
    /// <summary>The book after the message stored as <paramref name="seq"/>, without the positions that can no longer block.</summary>
    public Book After(BookJob job, BookStep step, long seq) =>
        new(step.State.WithoutDeadPositions(), seq, step.Kept && job.Snapshot is not null ? seq : SnapshotSeq);
}
