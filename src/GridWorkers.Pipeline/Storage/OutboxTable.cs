namespace GridWorkers.Pipeline.Storage;

/// <summary>The SQL of <c>outbox</c>: the events that no broker has confirmed yet.</summary>
internal static class OutboxTable
{
    /// <summary>How long a row belongs to the process that wrote or claimed it, before any other may send it.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(5);

    public static DateTime NextDue() => DateTime.UtcNow + Lease;

    public static Task<long> BacklogAsync(this Session session) => session.FirstOrDefaultAsync<long>("SELECT count(*) FROM outbox");

    /// <summary>Takes over the oldest rows whose lease has run out.</summary>
    public static Task<List<long>> ClaimAsync(this Session session, int count) => session.ListAsync<long>(
        """
        UPDATE outbox SET due_at = @due
        WHERE due_at <= @now AND seq IN (SELECT seq FROM outbox WHERE due_at <= @now ORDER BY seq LIMIT @count) RETURNING seq
        """,
        new { due = NextDue(), now = DateTime.UtcNow, count });

    public static Task<int> MarkSentAsync(this Session session, IEnumerable<(long Seq, DateTime At)> sent) =>
        session.ExecuteBatchAsync(
            ["UPDATE journal SET published_at = @At WHERE seq = @Seq AND published_at IS NULL", "DELETE FROM outbox WHERE seq = @Seq"],
            // A fixed order keeps two processes from locking the same rows crosswise.
            [.. sent.OrderBy(row => row.Seq).Select(row => new Dictionary<string, object> { ["Seq"] = row.Seq, ["At"] = row.At })]);
}
