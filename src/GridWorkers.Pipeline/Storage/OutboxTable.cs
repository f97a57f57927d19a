namespace GridWorkers.Pipeline.Storage;

/// <summary>An unconfirmed event, and how often the broker has refused it.</summary>
internal readonly record struct OutboxRow(long Seq, int Refusals);

/// <summary>The SQL of <c>outbox</c>: the events not confirmed yet. Leases go by the store's clock.</summary>
internal static class OutboxTable
{
    private static readonly TableColumns<(long Seq, DateTime Due)> Columns =
        new TableColumns<(long Seq, DateTime Due)>("outbox").Add("seq", row => row.Seq).Add("due_at", row => row.Due);

    /// <summary>How long a row belongs to the process that wrote or claimed it, before another may send it.</summary>
    public static TimeSpan Lease { get; } = TimeSpan.FromSeconds(5);

    public static TableRows Rows(JournalEntry[] entries, DateTime now) =>
        Columns.Rows(Array.ConvertAll(entries, entry => (entry.Seq, now + Lease)));

    public static Task<long> BacklogAsync(this Session session) =>
        session.FirstOrDefaultAsync<long>("SELECT count(*) FROM outbox");

    /// <summary>Takes over rows that are due: the oldest of those that were refused least.</summary>
    public static async Task<List<OutboxRow>> ClaimAsync(this Session session, int count, DateTime now)
    {
        var unlocked = session.Store.SkipLocked;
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
    public static void Postpone(this Session session, IEnumerable<(OutboxRow Row, DateTime At)> refused)
    {
        List<object?[]> rows =
        [
            .. refused.OrderBy(each => each.Row.Seq).Select(each =>
                (object?[])[each.Row.Seq, each.Row.Refusals + 1, each.At + Backoff.Refusal.After(each.Row.Refusals)]),
        ];
        session.Defer(new("UPDATE outbox SET refusals = $2, due_at = $3 WHERE seq = $1", rows));
    }

    // A fixed order keeps two processes from locking the same rows crosswise.
    public static void MarkSent(this Session session, IEnumerable<(long Seq, DateTime At)> sent) =>
        Array.ForEach(session.Store.MarkSentStatements([.. sent.OrderBy(row => row.Seq)]), session.Defer);
}
