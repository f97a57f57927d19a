namespace GridWorkers.Pipeline.Storage;

/// <summary>The sizes of a stored message and its result, in bytes.</summary>
internal sealed record PayloadSizes
{
    public long Body { get; init; }

    public long Result { get; init; }
}

/// <summary>Parts of the journal whose size is known before they are read.</summary>
internal static class JournalExcerpts
{
    /// <summary>Holds the head of any result, and a failure's first errors.</summary>
    private const int ResultStartLength = 4000;

    private const int SmallBytes = 16 << 10;

    /// <summary>The first entries after one place and up to another, in order.</summary>
    public static Task<List<JournalEntry>> OldestAsync(
        this Session session, Selection selection, long after, long last, int count) =>
        session.ListAsync<JournalEntry>(
            $"SELECT * FROM journal WHERE {selection.Where()} AND seq > @after AND seq <= @last "
            + "ORDER BY seq LIMIT @count",
            selection.Values(new { after, last, count }));

    public static async Task<PayloadSizes> SizesAsync(this Session session, long seq) =>
        await session.FirstOrDefaultAsync<PayloadSizes>(
            "SELECT octet_length(body) AS body, octet_length(result) AS result FROM payloads WHERE seq = @seq",
            new { seq })
        ?? throw new NotStoredException($"No message {seq} is stored.");

    public static async Task<byte[]> BodyStartAsync(this Session session, long seq, int bytes) =>
        await session.FirstOrDefaultAsync<byte[]>(
            "SELECT substr(body, 1, @bytes) FROM payloads WHERE seq = @seq", new { seq, bytes }) ?? [];

    public static Task<byte[]?> WarningsAsync(this Session session, long seq) => session.FirstOrDefaultAsync<byte[]>(
        $"SELECT {session.Store.AsBytes("warnings")} FROM payloads WHERE seq = @seq", new { seq });

    /// <summary>Message and result by place, where the two are small.</summary>
    public static async Task<Dictionary<long, (byte[] Body, byte[] Result)>> SmallPayloadsAsync(
        this Session session, long[] seqs)
    {
        var store = session.Store;
        var rows = await session.ListAsync<(long Seq, byte[] Body, byte[] Result)>(
            $"""
            SELECT seq, body, {store.AsBytes("result")} FROM payloads
            WHERE seq {store.IsAmong("@seqs")} AND octet_length(body) + octet_length(result) <= {SmallBytes}
            """,
            new { seqs = store.ListOf(seqs) });
        return rows.ToDictionary(row => row.Seq, row => (row.Body, row.Result));
    }

    /// <summary>The start of each result, which need not be whole JSON, by place.</summary>
    public static async Task<Dictionary<long, byte[]>> ResultStartsAsync(this Session session, long[] seqs)
    {
        var store = session.Store;
        var rows = await session.ListAsync<(long Seq, byte[] Start)>(
            $"""
            SELECT seq, {store.AsBytes($"substr(result, 1, {ResultStartLength})")} FROM payloads
            WHERE seq {store.IsAmong("@seqs")}
            """,
            new { seqs = store.ListOf(seqs) });
        return rows.ToDictionary(row => row.Seq, row => row.Start);
    }
}
