using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>The SQL of <c>journal</c> and <c>payloads</c>.</summary>
internal static class Journal
{
    private const int PageSize = 500;

    /// <summary>Stores a message, its outcome and its outbox row. Null where the same bytes are stored already.</summary>
    public static async Task<Answer?> AppendAsync(this Session session, JournalEntry entry, Payload payload, byte[] body)
    {
        entry = entry with { CommittedAt = DateTime.UtcNow };
        var (values, text) = (new DynamicParameters(entry), (Func<string, string>)session.Store.AsText);
        values.AddDynamicParams(
            new { payload.Warnings, payload.FollowUp, payload.Summary, payload.Result, body, due = OutboxTable.NextDue() });

        // One round trip: the event ID is in the journal only if the first statement stored it.
        const string Stored = "FROM journal WHERE digest = @Digest AND event_id = @EventId";
        var seq = await session.FirstOrDefaultAsync<long?>(
            $"""
            INSERT INTO journal (digest, message_type, request_id, raw_request_id, event_type, event_id, exchange, delivery_area,
                position_id, previous_seq, revision, kept, unrepeatable, trace_parent, received_at, committed_at, decode_ms, compute_ms)
            VALUES (@Digest, @MessageType, @RequestId, @RawRequestId, @EventType, @EventId, @Exchange, @DeliveryArea, @PositionId,
                @PreviousSeq, @Revision, @Kept, @Unrepeatable, @TraceParent, @ReceivedAt, @CommittedAt, @DecodeMs, @ComputeMs)
            ON CONFLICT (digest) DO NOTHING;
            INSERT INTO payloads (seq, warnings, follow_up, summary, result, body)
            SELECT seq, {text("@Warnings")}, {text("@FollowUp")}, {text("@Summary")}, {text("@Result")}, @body {Stored};
            INSERT INTO outbox (seq, due_at) SELECT seq, @due {Stored} RETURNING seq
            """,
            values);
        return seq is null ? null : new Answer(entry with { Seq = seq.Value }, payload);
    }

    /// <summary>Counts a repeat of a stored message, and puts its event in the outbox again.</summary>
    public static async Task<Answer> RepeatAsync(this Session session, string digest)
    {
        var entry = (await session.FindAsync(digest))!;
        await session.ExecuteAsync(
            """
            UPDATE journal SET repeats = repeats + 1 WHERE seq = @Seq;
            INSERT INTO outbox (seq, due_at) VALUES (@Seq, @due) ON CONFLICT DO NOTHING
            """,
            new { entry.Seq, due = OutboxTable.NextDue() });
        return await session.AnswerAsync(entry) with { IsRepeat = true };
    }

    /// <summary>Frees a failed message's digest for its second run.</summary>
    public static Task<int> RetireAsync(this Session session, long seq) => session.ExecuteAsync(
        "UPDATE journal SET digest = NULL, unrepeatable = @reason WHERE seq = @seq", new { seq, reason = Unrepeatables.Retried });

    public static Task<JournalEntry?> FindAsync(this Session session, string digest) =>
        session.FirstOrDefaultAsync<JournalEntry>("SELECT * FROM journal WHERE digest = @digest", new { digest });

    public static async Task<JournalEntry> EntryAsync(this Session session, long seq) =>
        await session.FirstOrDefaultAsync<JournalEntry>("SELECT * FROM journal WHERE seq = @seq", new { seq }) ?? throw Gone(seq);

    public static async Task<Answer> AnswerAsync(this Session session, JournalEntry entry)
    {
        var bytes = session.Store.AsBytes;
        var payload = await session.FirstOrDefaultAsync<Payload>(
            $"""
            SELECT {bytes("warnings")} AS warnings, {bytes("follow_up")} AS follow_up,
                {bytes("summary")} AS summary, {bytes("result")} AS result
            FROM payloads WHERE seq = @Seq
            """,
            new { entry.Seq });
        return new Answer(entry, payload ?? throw Gone(entry.Seq));
    }

    /// <summary>The message, byte for byte as it came.</summary>
    public static async Task<byte[]> BodyAsync(this Session session, long seq) =>
        await session.FirstOrDefaultAsync<byte[]>("SELECT body FROM payloads WHERE seq = @seq", new { seq }) ?? throw Gone(seq);

    public static Task<long> CountAsync(this Session session, Selection selection) =>
        session.FirstOrDefaultAsync<long>($"SELECT count(*) FROM journal WHERE {selection.Where()}", selection.Values());

    public static Task<List<JournalEntry>> NewestAsync(this Session session, Selection selection, int count) =>
        session.ListAsync<JournalEntry>(
            $"SELECT * FROM journal WHERE {selection.Where()} ORDER BY seq DESC LIMIT @count", selection.Values(new { count }));

    /// <summary>The selected entries that exist now, in order, a page at a time.</summary>
    public static async IAsyncEnumerable<JournalEntry> ReadAsync(this Store store, Selection selection)
    {
        var last = await store.QueryAsync(session => session.FirstOrDefaultAsync<long?>("SELECT max(seq) FROM journal")) ?? 0;
        for (var after = 0L; after < last;)
        {
            var page = await store.QueryAsync(session => session.ListAsync<JournalEntry>(
                $"SELECT * FROM journal WHERE seq > @after AND seq <= @last AND {selection.Where()} ORDER BY seq LIMIT {PageSize}",
                selection.Values(new { after, last })));
            foreach (var entry in page)
            {
                yield return entry;
            }

            after = page.Count < PageSize ? last : page[^1].Seq;
        }
    }

    private static UnavailableException Gone(long seq) => new($"Message {seq} was pruned while it was being read.");
}
