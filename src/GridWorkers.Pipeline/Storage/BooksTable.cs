using GridWorkers.OrderBooks;
using static GridWorkers.Contracts.MessageTypes;

namespace GridWorkers.Pipeline.Storage;

/// <summary>The SQL of <c>books</c>, and of a book's own rows in the journal.</summary>
internal static class BooksTable
{
    /// <summary>The place in the journal after every message: the live state.</summary>
    public const long Now = long.MaxValue;

    public const string ThisBook = "exchange = @Exchange AND delivery_area = @DeliveryArea";

    /// <summary>The book's row, made if need be, and locked until the transaction ends.</summary>
    public static async Task<BookRow> LockAsync(this Session session, BookKey book) =>
        (await session.FirstOrDefaultAsync<BookRow>(
            """
            INSERT INTO books (exchange, delivery_area) VALUES (@Exchange, @DeliveryArea)
            ON CONFLICT (exchange, delivery_area) DO UPDATE SET revision = books.revision RETURNING *
            """,
            new { book.Exchange, book.DeliveryArea }))!;

    /// <summary>
    /// Locks the book's row if it is free and still ends with the same message. With the next round trip the list
    /// then gets an item.
    /// </summary>
    public static List<bool> LockIfUnchanged(this Session session, BookRow row) => session.Defer(
        Statement.Of(
            "SELECT 1 FROM books WHERE exchange = $1 AND delivery_area = $2 AND last_seq = $3 AND last_event_id = $4 "
            + session.Store.SkipLocked,
            row.Exchange, row.DeliveryArea, row.LastSeq, row.LastEventId),
        _ => true);

    public static void Save(this Session session, BookRow row) => session.Defer(Statement.Of(
        """
        UPDATE books SET revision = $3, last_seq = $4, last_event_id = $5, snapshot_seq = $6, snapshot_time = $7,
            sequence = $8, session = $9, held = $10, unannounced = $11, gap_at = $12, silent_at = $13, clock_at = $14,
            status_since = coalesce(status_since, $15)
        WHERE exchange = $1 AND delivery_area = $2
        """,
        row.Exchange, row.DeliveryArea, row.Revision, row.LastSeq, row.LastEventId, row.SnapshotSeq, row.SnapshotTime,
        row.Sequence, row.Session, row.Held, row.Unannounced, row.GapAt, row.SilentAt, row.ClockAt, row.StatusSince));

    public static Task<int> SaveStatusAsync(this Session session, BookKey book, string status, DateTime since) =>
        session.ExecuteAsync(
            $"UPDATE books SET status = @status, status_since = @since WHERE {ThisBook}",
            new { book.Exchange, book.DeliveryArea, status, since });

    public static Task<List<BookRow>> BooksAsync(this Session session) =>
        session.ListAsync<BookRow>("SELECT * FROM books ORDER BY exchange, delivery_area");

    /// <summary>The revision and pointers that the book's row held just before <paramref name="seq"/>.</summary>
    public static async Task<BookRow> RowBeforeAsync(this Session session, BookKey book, long seq)
    {
        var snapshot = await session.LastKeptAsync(book, OrderBookSnapshot, seq);
        var position = await session.LastKeptAsync(book, PositionBlocked, seq);
        var update = await session.LastKeptAsync(book, OrderBookUpdate, seq);
        var last = new[] { snapshot, position, update }.MaxBy(entry => entry?.Seq ?? 0);
        last = await session.LastUnkeptChangeAsync(book, last?.Seq ?? 0, seq) ?? last;
        return new BookRow
        {
            Exchange = book.Exchange,
            DeliveryArea = book.DeliveryArea,
            Revision = last?.Revision ?? 0,
            LastSeq = last?.Seq ?? 0,
            LastEventId = last?.EventId,
            SnapshotSeq = snapshot?.Seq,
            Unannounced = last?.Unannounced ?? false,
            ClockAt = last?.ClockFault == true ? last.ReceivedAt : null,
        };
    }

    /// <summary>The updates between two places that were applied or held, in order.</summary>
    public static Task<List<StoredBody>> UpdatesBetweenAsync(
        this Session session, BookKey book, long after, long before) =>
        session.ListAsync<StoredBody>(
            $"""
            SELECT {StoredBody.Columns} FROM journal JOIN payloads USING (seq)
            WHERE kept AND {ThisBook} AND message_type = '{OrderBookUpdate}'
                AND journal.seq > @after AND journal.seq < @before AND payloads.seq > @after
            ORDER BY seq
            """,
            new { book.Exchange, book.DeliveryArea, after, before });

    /// <summary>Every message between two places that became part of the book, in order.</summary>
    public static Task<List<long>> KeptBetweenAsync(this Session session, BookKey book, long after, long before) =>
        session.ListAsync<long>(
            $"SELECT seq FROM journal WHERE kept AND {ThisBook} AND seq > @after AND seq < @before ORDER BY seq",
            new { book.Exchange, book.DeliveryArea, after, before });

    /// <summary>The last snapshot or update between two places that was refused in the status <c>clock</c>.</summary>
    public static Task<JournalEntry?> LastClockFaultAsync(
        this Session session, BookKey book, long after, long before) =>
        session.LastUnkeptAsync(book, after, before, "clock_fault", OrderBookSnapshot, OrderBookUpdate);

    // The two changes that a message can make to a book without becoming part of it.
    private static Task<JournalEntry?> LastUnkeptChangeAsync(
        this Session session, BookKey book, long after, long before) => session.LastUnkeptAsync(
            book,
            after,
            before,
            "(clock_fault OR min_revision IS NOT NULL)",
            [OrderBookSnapshot, OrderBookUpdate, PositionBlocked, BucketsRequest]);

    private static Task<JournalEntry?> LastUnkeptAsync(
        this Session session, BookKey book, long after, long before, string condition, params string[] types) =>
        session.FirstOrDefaultAsync<JournalEntry>(
            $"""
            SELECT * FROM journal
            WHERE NOT kept AND exchange IS NOT NULL AND {ThisBook} AND seq > @after AND seq < @before AND {condition}
                AND message_type IN ('{string.Join("', '", types)}')
            ORDER BY seq + 0 DESC LIMIT 1
            """,
            new { book.Exchange, book.DeliveryArea, after, before });

    private static Task<JournalEntry?> LastKeptAsync(this Session session, BookKey book, string type, long seq) =>
        session.FirstOrDefaultAsync<JournalEntry>(
            $"""
            SELECT * FROM journal
            WHERE kept AND {ThisBook} AND message_type {session.Store.IsIndexed("@type")} AND seq < @seq
            ORDER BY message_type DESC, seq DESC LIMIT 1
            """,
            new { book.Exchange, book.DeliveryArea, seq, type });
}
