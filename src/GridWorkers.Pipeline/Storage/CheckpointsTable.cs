using System.Text.Json;
using GridWorkers.OrderBooks;
using GridWorkers.OrderBooks.Feeds;
using static GridWorkers.Pipeline.Storage.BooksTable;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A place from which a book's orders can be rebuilt, with the updates that were held there.</summary>
internal sealed record Checkpoint
{
    public long Seq { get; init; }

    public bool Ahead { get; init; }

    /// <summary>
    /// A JSON list of places in the journal. A negative one is an update that is not held, but may still prove to
    /// belong to a new numbering.
    /// </summary>
    public string Held { get; init; } = "[]";

    public static Checkpoint Of(long seq, bool ahead, IEnumerable<HeldUpdate> held, IEnumerable<HeldUpdate> recent)
    {
        var places = held.Select(each => each.Receipt.Number).Concat(recent.Select(each => -each.Receipt.Number));
        return new() { Seq = seq, Ahead = ahead, Held = JsonSerializer.Serialize(places) };
    }

    public long[] HeldSeqs() => [.. Places().Where(place => place > 0)];

    public long[] RecentSeqs() => [.. Places().Where(place => place < 0).Select(Math.Abs)];

    private long[] Places() => JsonSerializer.Deserialize<long[]>(Held)!;
}

/// <summary>The SQL of <c>checkpoints</c>. A snapshot that met no held update is one too, and needs no row.</summary>
internal static class CheckpointsTable
{
    /// <param name="snapshot">Null where the checkpoint's own message is the snapshot.</param>
    public static Task<int> AddCheckpointAsync(this Session session, BookKey book, Checkpoint at, byte[]? snapshot) =>
        session.ExecuteAsync(
            """
            INSERT INTO checkpoints VALUES (@Exchange, @DeliveryArea, @Seq, @Ahead, @Held, @snapshot)
            ON CONFLICT DO NOTHING
            """,
            new { book.Exchange, book.DeliveryArea, at.Seq, at.Ahead, at.Held, snapshot });

    /// <summary>The last before <paramref name="seq"/>; place 0 where the book had no snapshot yet.</summary>
    public static async Task<Checkpoint> CheckpointBeforeAsync(this Session session, BookRow book, long seq) =>
        await session.FirstOrDefaultAsync<Checkpoint>(
            $"""
            SELECT seq, ahead, held FROM checkpoints WHERE {ThisBook} AND seq >= @from AND seq < @seq
            ORDER BY seq DESC LIMIT 1
            """,
            new { book.Exchange, book.DeliveryArea, from = book.SnapshotSeq ?? 0, seq })
        ?? new Checkpoint { Seq = book.SnapshotSeq ?? 0 };

    public static Task<byte[]?> CheckpointSnapshotAsync(this Session session, BookKey book, long seq) =>
        session.FirstOrDefaultAsync<byte[]>(
            $"SELECT snapshot FROM checkpoints WHERE {ThisBook} AND seq = @seq",
            new { book.Exchange, book.DeliveryArea, seq });

    public static Task<int> DeleteCheckpointsBeforeAsync(this Session session, BookKey book, long seq) =>
        session.ExecuteAsync(
            $"DELETE FROM checkpoints WHERE {ThisBook} AND seq < @seq", new { book.Exchange, book.DeliveryArea, seq });
}
