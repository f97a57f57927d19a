using System.Text.Json;
using GridWorkers.OrderBooks;
using static GridWorkers.Pipeline.Storage.BooksTable;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A place from which a book's orders can be rebuilt, with the updates that were held there.</summary>
internal sealed record Checkpoint
{
    public long Seq { get; init; }

    public bool Ahead { get; init; }

    /// <summary>A JSON list of places in the journal.</summary>
    public string Held { get; init; } = "[]";

    public long[] HeldSeqs() => JsonSerializer.Deserialize<long[]>(Held)!;
}

/// <summary>The SQL of <c>checkpoints</c>. A snapshot that met no held update is one too, and needs no row.</summary>
internal static class CheckpointsTable
{
    /// <param name="snapshot">Null where the message at <paramref name="seq"/> is the snapshot.</param>
    public static Task<int> AddCheckpointAsync(
        this Session session, BookKey book, long seq, bool ahead, IEnumerable<long> held, byte[]? snapshot) =>
        session.ExecuteAsync(
            """
            INSERT INTO checkpoints VALUES (@Exchange, @DeliveryArea, @seq, @ahead, @held, @snapshot)
            ON CONFLICT DO NOTHING
            """,
            new { book.Exchange, book.DeliveryArea, seq, ahead, held = JsonSerializer.Serialize(held), snapshot });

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
