using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>Reads stored messages and their outcomes, from a store that <see cref="Store.OpenAsync"/> gave.</summary>
internal static class JournalReader
{
    private const int PageSize = 500;

    /// <summary>The selected entries that exist now, in order, a page at a time.</summary>
    public static async IAsyncEnumerable<JournalEntry> ReadAsync(this Store store, Selection selection)
    {
        var last = await store.QueryAsync(LastSeqAsync);
        for (var after = 0L; after < last;)
        {
            var page = await store.QueryAsync(session => session.ListAsync<JournalEntry>(
                $"""
                SELECT * FROM journal WHERE seq > @after AND seq <= @last AND {selection.Where()}
                ORDER BY seq LIMIT {PageSize}
                """,
                selection.Values(new { after, last })));
            foreach (var entry in page)
            {
                yield return entry;
            }

            after = page.Count < PageSize ? last : page[^1].Seq;
        }
    }

    public static Task<long> LastSeqAsync(this Session session) =>
        session.FirstOrDefaultAsync<long>("SELECT coalesce(max(seq), 0) FROM journal");

    public static Task<long> CountAsync(this Session session, Selection selection) => session.FirstOrDefaultAsync<long>(
        $"SELECT count(*) FROM journal WHERE {selection.Where()}", selection.Values());

    public static Task<List<JournalEntry>> NewestAsync(this Session session, Selection selection, int count) =>
        session.ListAsync<JournalEntry>(
            $"SELECT * FROM journal WHERE {selection.Where()} ORDER BY seq DESC LIMIT @count",
            selection.Values(new { count }));

    public static Task<JournalEntry?> FindAsync(this Session session, string digest) =>
        session.FirstOrDefaultAsync<JournalEntry>("SELECT * FROM journal WHERE digest = @digest", new { digest });

    /// <summary>Those of the digests that the journal has. The list is filled by the next round trip.</summary>
    public static List<string> StoredDigests(this Session session, string[] digests)
    {
        var store = session.Store;
        var sql = $"SELECT digest FROM journal WHERE digest {store.IsAmong("$1")}";
        return session.Defer(Statement.Of(sql, store.ListOf(digests)), row => row.GetString(0));
    }

    public static Task<string?> EventIdAsync(this Session session, long seq) =>
        session.FirstOrDefaultAsync<string>("SELECT event_id FROM journal WHERE seq = @seq", new { seq });

    public static async Task<JournalEntry> EntryAsync(this Session session, long seq) =>
        await session.FirstOrDefaultAsync<JournalEntry>("SELECT * FROM journal WHERE seq = @seq", new { seq })
        ?? throw Gone(seq);

    public static async Task<Answer> AnswerAsync(this Session session, JournalEntry entry) =>
        (await session.WithPayloadsAsync([entry]))[0];

    /// <summary>The answers of those digests that the journal has.</summary>
    public static async Task<List<Answer>> AnswersAsync(this Session session, string[] digests)
    {
        var store = session.Store;
        var sql = $"SELECT * FROM journal WHERE digest {store.IsAmong("@digests")}";
        var entries = await session.ListAsync<JournalEntry>(sql, new { digests = store.ListOf(digests) });
        return await session.WithPayloadsAsync(entries);
    }

    /// <summary>The message, byte for byte as it came.</summary>
    public static async Task<byte[]> BodyAsync(this Session session, long seq) =>
        await session.FirstOrDefaultAsync<byte[]>("SELECT body FROM payloads WHERE seq = @seq", new { seq })
        ?? throw Gone(seq);

    /// <summary>In order.</summary>
    public static async Task<List<StoredBody>> BodiesAsync(this Session session, long[] seqs)
    {
        var store = session.Store;
        var bodies = seqs.Length == 0 ? [] : await session.ListAsync<StoredBody>(
            $"""
            SELECT {StoredBody.Columns} FROM journal JOIN payloads USING (seq)
            WHERE seq {store.IsAmong("@seqs")} ORDER BY seq
            """,
            new { seqs = store.ListOf(seqs) });
        return bodies.Count == seqs.Length ? bodies : throw Gone(seqs.Except(bodies.Select(body => body.Seq)).First());
    }

    private static async Task<List<Answer>> WithPayloadsAsync(this Session session, List<JournalEntry> entries)
    {
        var store = session.Store;
        var bytes = store.AsBytes;
        var rows = await session.ListAsync<(long Seq, byte[]? Warnings, byte[]? Next, byte[]? Summary, byte[] Result)>(
            $"""
            SELECT seq, {bytes("warnings")}, {bytes("follow_up")}, {bytes("summary")}, {bytes("result")}
            FROM payloads WHERE seq {store.IsAmong("@seqs")}
            """,
            new { seqs = store.ListOf<long>([.. entries.Select(entry => entry.Seq)]) });
        var payloads = rows.ToDictionary(row => row.Seq, row => new Payload
        {
            Warnings = row.Warnings,
            FollowUp = row.Next,
            Summary = row.Summary,
            Result = row.Result,
        });
        return entries.ConvertAll(each =>
            new Answer(each, payloads.GetValueOrDefault(each.Seq) ?? throw Gone(each.Seq)));
    }

    private static UnavailableException Gone(long seq) => new($"Message {seq} was pruned while it was being read.");
}
