namespace GridWorkers.Pipeline.Storage;

/// <summary>An unconfirmed event, and how often the broker has refused it.</summary>
internal readonly record struct OutboxRow(long Seq, int Refusals);

/// <summary>The SQL of <c>outbox</c>: the events that no broker has confirmed yet.</summary>
internal static class OutboxTable
{
    private const int PauseGrowth = 3;
    private const int RowsInStatement = 100;
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    private static readonly TableColumns<(long Seq, DateTime Due)> Columns =
        new TableColumns<(long Seq, DateTime Due)>("outbox").Add("seq", row => row.Seq).Add("due_at", row => row.Due);

    /// <summary>How long a row belongs to the process that wrote or claimed it, before another may send it.</summary>
    public static TimeSpan Lease { get; } = TimeSpan.FromSeconds(5);

    public static TableRows Rows(IEnumerable<JournalEntry> entries, DateTime now) =>
        Columns.Rows(entries.Select(entry => (entry.Seq, now + Lease)));

    public static Task<long> BacklogAsync(this Session session) =>
        session.FirstOrDefaultAsync<long>("SELECT count(*) FROM outbox");

    /// <summary>Takes over rows that are due: the oldest of those that were refused least.</summary>
    public static async Task<List<OutboxRow>> ClaimAsync(this Session session, int count, DateTime now)
    {
        var unlocked = session.Store is PostgresStore ? "FOR UPDATE SKIP LOCKED" : "";
        var rows = await session.ListAsync<(long Seq, int Refusals)>(
            $"""
            WITH taken AS MATERIALIZED (
                SELECT seq FROM outbox WHERE due_at <= @now ORDER BY refusals, seq LIMIT @count {unlocked})
            UPDATE outbox SET due_at = @due WHERE seq IN (SELECT seq FROM taken)
            RETURNING seq, refusals
            """,
            new { due = now + Lease, now, count });
        return rows.ConvertAll(row => new OutboxRow(row.Seq, row.Refusals));
    }

    /// <summary>Counts a refusal of each row, and makes it wait longer than the last time.</summary>
    public static Task<int> PostponeAsync(this Session session, IEnumerable<(OutboxRow Row, DateTime At)> refused)
    {
        List<object?[]> rows =
        [
            .. refused.OrderBy(each => each.Row.Seq).Select(each =>
                new object?[] { each.Row.Seq, each.Row.Refusals + 1, each.At + PauseAfter(each.Row.Refusals) }),
        ];
        return session.ExecuteEachAsync(("UPDATE outbox SET refusals = $2, due_at = $3 WHERE seq = $1", rows));
    }

    public static Task<int> MarkSentAsync(this Session session, IEnumerable<(long Seq, DateTime At)> sent)
    {
        // A fixed order keeps two processes from locking the same rows crosswise.
        var ordered = sent.OrderBy(row => row.Seq);
        if (session.Store is not PostgresStore)
        {
            List<object?[]> rows = [.. ordered.Select(row => new object?[] { row.Seq, row.At })];
            return session.ExecuteEachAsync(
                ("UPDATE journal SET published_at = $2 WHERE seq = $1 AND published_at IS NULL", rows),
                ("DELETE FROM outbox WHERE seq = $1", rows.ConvertAll(row => row[..1])));
        }

        List<object?[]> lists =
        [
            .. ordered.Chunk(RowsInStatement).Select(chunk =>
                new object?[] { Array.ConvertAll(chunk, row => row.Seq), Array.ConvertAll(chunk, row => row.At) }),
        ];
        const string Mark =
            """
            UPDATE journal SET published_at = $2[array_position($1, seq)]
            WHERE seq = ANY($1) AND published_at IS NULL
            """;
        return session.ExecuteEachAsync(
            (Mark, lists), ("DELETE FROM outbox WHERE seq = ANY($1)", lists.ConvertAll(list => list[..1])));
    }

    private static TimeSpan PauseAfter(int earlierRefusals) => TimeSpan.FromSeconds(
        Math.Min(Lease.TotalSeconds * Math.Pow(PauseGrowth, earlierRefusals), LongestPause.TotalSeconds));
}
