using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>
/// A checkpoint that is written on another thread and stored with a later commit. Writing a full book takes as long as
/// a hundred updates, which would otherwise wait for it.
/// </summary>
/// <param name="book">As it was committed, with a snapshot.</param>
internal sealed class NextCheckpoint(Book book)
{
    private readonly Task<byte[]> writing = Task.Run(() => SnapshotWriter.Write(book.State.Snapshot!, "checkpoint"));

    public bool IsWritten => writing.IsCompleted;

    public static bool IsDue(Book book) =>
        book is { Tail.IsLong: true, State.Snapshot: { } snapshot } && Bucketing.IsWithinLimits(snapshot);

    /// <summary>False once the book has a newer one, or a newer snapshot.</summary>
    public bool Shortens(Tail tail) => tail.CheckpointSeq == book.Tail.CheckpointSeq;

    /// <summary>Gives what is left of a tail that it <see cref="Shortens"/>.</summary>
    public async Task<Tail> StoreAsync(Session session, Tail tail)
    {
        var snapshot = await writing;
        var feed = book.State.Feed;
        var checkpoint = Checkpoint.Of(book.LastSeq, feed.IsAhead, feed.Held, feed.Recent);
        await session.AddCheckpointAsync(book.State.Key, checkpoint, snapshot);
        if (feed.Recent.Any())
        {
            await session.RequireVersionAsync(RequiredFormat.Sessions);
        }

        return new(book.LastSeq, snapshot.Length, tail.Bytes - book.Tail.Bytes);
    }
}
