using GridWorkers.OrderBooks;
using static GridWorkers.Contracts.MessageTypes;
using static GridWorkers.Pipeline.Storage.BooksTable;

namespace GridWorkers.Pipeline.Storage;

/// <summary>What a reader asks about books. None of it takes a lock.</summary>
internal static class BookQueries
{
    /// <summary>How many of a book's newest skipped positions are searched for their owners.</summary>
    private const int MaxSkipped = 1000;

    // A release is stored as blocking until 1800.
    private static readonly DateTime Ever = new(1801, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>A page of books, each with the number of its live positions.</summary>
    public static async Task<List<(BookRow Row, long Positions)>> BookPageAsync(
        this Session session, long offset, int count)
    {
        const string Page = "FROM books ORDER BY exchange, delivery_area LIMIT @count OFFSET @offset";

        var values = new { count, offset, Now, ever = Ever };
        var rows = await session.ListAsync<BookRow>($"SELECT * {Page}", values);
        var counts = await session.ListAsync<(string Exchange, string Area, long Positions)>(
            $"""
            SELECT exchange, delivery_area, (SELECT count(*) FROM positions
                WHERE positions.exchange = page.exchange AND positions.delivery_area = page.delivery_area
                    AND replaced_seq = @Now AND blocks_until >= coalesce(page.snapshot_time, @ever))
            FROM (SELECT * {Page}) AS page
            """,
            values);
        var positions = counts.ToDictionary(each => new BookKey(each.Exchange, each.Area), each => each.Positions);
        return rows.ConvertAll(row => (row, positions.GetValueOrDefault(row.Key)));
    }

    public static Task<BookRow?> BookRowAsync(this Session session, BookKey book) =>
        session.FirstOrDefaultAsync<BookRow>(
            $"SELECT * FROM books WHERE {ThisBook}", new { book.Exchange, book.DeliveryArea });

    /// <summary>When the last message about each live position came: its version in force, or a later skip.</summary>
    public static async Task<Dictionary<string, DateTime>> LastHeardAsync(
        this Session session, BookKey book, DateTime? bookTime)
    {
        var values = new { book.Exchange, book.DeliveryArea, Now, time = bookTime ?? Ever };
        var inForce = await session.ListAsync<JournalEntry>(
            $"""
            SELECT position_id, received_at FROM journal WHERE seq IN (
                SELECT seq FROM positions WHERE {ThisBook} AND replaced_seq = @Now AND blocks_until >= @time)
            """,
            values);
        var skipped = await session.ListAsync<JournalEntry>(
            $"""
            SELECT position_id, received_at FROM journal
            WHERE NOT kept AND exchange IS NOT NULL AND {ThisBook}
                AND message_type {session.Store.IsIndexed($"'{PositionBlocked}'")}
            ORDER BY message_type DESC, seq DESC LIMIT {MaxSkipped}
            """,
            values);
        return inForce.Concat(skipped)
            .Where(entry => entry.PositionId is not null)
            .GroupBy(entry => entry.PositionId!, entry => entry.ReceivedAt)
            .ToDictionary(times => times.Key, times => times.Max());
    }

    /// <summary>The first message at or after a place that became part of the book.</summary>
    public static Task<JournalEntry?> KeptFromAsync(this Session session, BookKey book, long seq) =>
        NearestAsync(session, book, seq, ">=", "ASC");

    /// <summary>The last one at or before a place.</summary>
    public static Task<JournalEntry?> KeptUpToAsync(this Session session, BookKey book, long seq) =>
        NearestAsync(session, book, seq, "<=", "DESC");

    private static Task<JournalEntry?> NearestAsync(
        Session session, BookKey book, long seq, string comparison, string direction)
    {
        string[] types = [OrderBookSnapshot, OrderBookUpdate, PositionBlocked];
        var nearest = types.Select(type => $"""
            SELECT seq FROM (SELECT seq FROM journal
                WHERE kept AND {ThisBook} AND message_type {session.Store.IsIndexed($"'{type}'")}
                    AND seq {comparison} @seq
                ORDER BY message_type {direction}, seq {direction} LIMIT 1) AS nearest
            """);
        return session.FirstOrDefaultAsync<JournalEntry>(
            $"""
            SELECT * FROM journal
            WHERE seq = ({string.Join(" UNION ALL ", nearest)} ORDER BY seq {direction} LIMIT 1)
            """,
            new { book.Exchange, book.DeliveryArea, seq });
    }
}
