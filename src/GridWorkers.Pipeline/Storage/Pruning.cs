using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>Deletes old messages, but for those that a book's state at the cut or an unsent event needs.</summary>
internal static class Pruning
{
    private const int BatchSize = 500;
    private const long FirstStage = 256, StageGrowth = 4;

    /// <summary>How many messages from before the time were deleted, and how many had to stay.</summary>
    public static async Task<(long Deleted, long Kept)> PruneAsync(
        this Store store, DateTimeOffset before, Action<long> progress)
    {
        var cut = await store.QueryAsync(session => session.FirstOrDefaultAsync<long>(
            """
            SELECT coalesce(
                (SELECT min(seq) FROM journal WHERE received_at >= @before), (SELECT max(seq) + 1 FROM journal), 0)
            """,
            new { before = before.UtcDateTime }));

        var steps = new ShrinkingSteps(store, BatchSize);
        var deleted = 0L;
        var kept = 0L;
        foreach (var stage in await StagesAsync(store, cut))
        {
            kept = await PruneBelowAsync(store, stage, steps, count => progress(deleted += count));
        }

        await store.CompactAsync();
        return (deleted, kept);
    }

    /// <summary>
    /// Rising cuts that end with the wanted one. Marks make an SQLite file grow, which a full disk forbids, so each
    /// stage frees the pages for the marks of the next.
    /// </summary>
    private static async Task<List<long>> StagesAsync(Store store, long cut)
    {
        var stages = new List<long>();
        for (var rows = FirstStage; store is SqliteStore; rows *= StageGrowth)
        {
            var stage = await store.QueryAsync(session => session.FirstOrDefaultAsync<long?>(
                "SELECT seq FROM journal WHERE seq < @cut ORDER BY seq LIMIT 1 OFFSET @rows", new { cut, rows }));
            if (stage is null)
            {
                break;
            }

            stages.Add(stage.Value);
        }

        return [.. stages, cut];
    }

    /// <summary>Gives the number of messages that had to stay.</summary>
    private static async Task<long> PruneBelowAsync(Store store, long cut, ShrinkingSteps steps, Action<int> deleted)
    {
        // Marking comes first, so that an interruption never leaves an unmarked message without the state before it.
        await MarkAsync(store, cut, steps);
        var needed = await NeededAsync(store, cut, steps);
        var kept = 0L;
        var after = 0L;
        async Task<bool> DeleteNextAsync(int size)
        {
            var old = await OldAsync(store, after, cut, size);
            if (old is not [.., var last])
            {
                return false;
            }

            long[] unneeded = [.. old.Where(row => !row.IsInUse && !needed(row)).Select(row => row.Seq)];
            await store.TransactAsync(session => DeleteAsync(session, unneeded));
            after = last.Seq;
            kept += old.Count - unneeded.Length;
            deleted(unneeded.Length);
            return true;
        }

        for (var hasMore = true; hasMore;)
        {
            hasMore = await steps.RunAsync(DeleteNextAsync);
        }

        return kept;
    }

    private static async Task MarkAsync(Store store, long cut, ShrinkingSteps steps)
    {
        const string Unmarked =
            "SELECT seq FROM journal WHERE seq < @below AND revision IS NOT NULL AND unrepeatable IS NULL";
        for (var below = cut; below > 0;)
        {
            var marked = await steps.RunAsync(size => store.TransactAsync(session => session.ListAsync<long>(
                $"""
                UPDATE journal SET unrepeatable = @reason
                WHERE seq IN ({Unmarked} ORDER BY seq DESC LIMIT {size}) RETURNING seq
                """,
                new { below, reason = NotComparable.Pruned })));
            below = marked.DefaultIfEmpty().Min();
        }
    }

    /// <summary>
    /// Says which messages the books are made of at the cut, and deletes the checkpoints before those. What a book no
    /// longer needs it never needs again, so pruning is safe beside running workers.
    /// </summary>
    private static async Task<Func<OldMessage, bool>> NeededAsync(Store store, long cut, ShrinkingSteps steps)
    {
        var singles = new HashSet<long>(await store.QueryAsync(session => RefusingVersionsAsync(session, cut)));
        var tails = new Dictionary<(string?, string?), long>();
        foreach (var book in await store.QueryAsync(BooksTable.BooksAsync))
        {
            var atCut = await store.QueryAsync(session => session.RowBeforeAsync(book.Key, cut));
            var checkpoint = await store.QueryAsync(session => session.CheckpointBeforeAsync(atCut, cut));
            singles.UnionWith([atCut.LastSeq, atCut.SnapshotSeq ?? 0, .. checkpoint.HeldSeqs()]);
            singles.UnionWith(checkpoint.RecentSeqs());
            tails[(book.Exchange, book.DeliveryArea)] = checkpoint.Seq;
            await steps.RunAsync(_ => store.TransactAsync(
                session => session.DeleteCheckpointsBeforeAsync(book.Key, checkpoint.Seq)));
        }

        bool IsInTail(OldMessage row) => row is { Kept: true, MessageType: MessageTypes.OrderBookUpdate }
            && row.Seq > tails.GetValueOrDefault((row.Exchange, row.DeliveryArea));

        return row => singles.Contains(row.Seq) || IsInTail(row);
    }

    // A version that has ended is still what made a later message superseded.
    private static Task<List<long>> RefusingVersionsAsync(Session session, long cut) => session.ListAsync<long>(
        """
        SELECT max(positions.seq)
        FROM (SELECT DISTINCT exchange, delivery_area, position_id FROM journal
            WHERE seq >= @cut AND NOT kept AND position_id IS NOT NULL) AS skipped
        JOIN positions USING (exchange, delivery_area, position_id)
        WHERE positions.seq < @cut GROUP BY exchange, delivery_area, position_id
        """,
        new { cut });

    private static Task<List<OldMessage>> OldAsync(Store store, long after, long cut, int size) =>
        store.QueryAsync(session => session.ListAsync<OldMessage>(
            $"""
            SELECT seq, message_type, exchange, delivery_area, kept,
                EXISTS (SELECT 1 FROM outbox WHERE outbox.seq = journal.seq)
                OR EXISTS (SELECT 1 FROM positions WHERE positions.seq = journal.seq AND replaced_seq >= @cut)
                AS is_in_use
            FROM journal WHERE seq > @after AND seq < @cut ORDER BY seq LIMIT {size}
            """,
            new { after, cut }));

    private static Task<int> DeleteAsync(Session session, long[] seqs)
    {
        string[] tables = ["journal", "payloads", "positions", "claims", "what_ifs", "outbox"];
        var deletes = tables.Select(table => $"DELETE FROM {table} WHERE seq {session.Store.IsAmong("@seqs")};");
        return session.ExecuteAsync(string.Concat(deletes), new { seqs = session.Store.ListOf(seqs) });
    }

    private sealed record OldMessage
    {
        public long Seq { get; init; }

        public string? MessageType { get; init; }

        public string? Exchange { get; init; }

        public string? DeliveryArea { get; init; }

        public bool Kept { get; init; }

        /// <summary>Its event is not sent yet, or it is a position in force at the cut.</summary>
        public bool IsInUse { get; init; }
    }
}
