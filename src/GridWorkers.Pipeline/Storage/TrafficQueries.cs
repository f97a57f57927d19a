using GridWorkers.Contracts;

namespace GridWorkers.Pipeline.Storage;

/// <summary>The messages received in a span of time.</summary>
/// <param name="LatenciesMs">From receipt to commit: of all of them, or of a sample.</param>
internal sealed record TrafficSample(long Count, List<double> LatenciesMs);

/// <summary>How busy the workers were, at a cost that does not grow with how busy that was.</summary>
internal static class TrafficQueries
{
    private const int SampleSize = 150, MaxFailures = 10_000;

    /// <summary>A change of a book's status has a row in the journal, though no message came.</summary>
    private const string IsMessage = $"message_type <> '{MessageTypes.BookStatus}'";

    public static async Task<TrafficSample> TrafficAsync(this Session session, DateTime from, DateTime to)
    {
        Task<List<Timing>> EndAsync(string direction) => session.ListAsync<Timing>(
            $"""
            SELECT seq, received_at, committed_at FROM journal
            WHERE received_at >= @from AND received_at < @to AND {IsMessage}
            ORDER BY received_at {direction}, seq {direction} LIMIT {SampleSize}
            """,
            new { from, to });

        var first = await EndAsync("ASC");
        var last = first.Count < SampleSize ? [] : await EndAsync("DESC");
        var sample = first.UnionBy(last, row => row.Seq).ToList();
        var latencies = sample.ConvertAll(row => (row.CommittedAt - row.ReceivedAt).TotalMilliseconds);
        if (sample.Count < 2 * SampleSize)
        {
            return new(sample.Count, latencies);
        }

        // The places between the two ends count the rest. Medians leave out a solve that was stored much later.
        static long Middle(List<Timing> rows) => rows.Select(row => row.Seq).Order().ElementAt(SampleSize / 2);
        return new(Math.Max(Middle(last) - Middle(first) + SampleSize, sample.Count), latencies);
    }

    /// <summary>When the message that was stored last came. Null where there is none.</summary>
    public static async Task<DateTime?> LastReceiptAsync(this Session session) =>
        (await session.FirstOrDefaultAsync<JournalEntry>(
            $"SELECT received_at FROM journal WHERE {IsMessage} ORDER BY seq DESC LIMIT 1"))?.ReceivedAt;

    /// <summary>When each of the newest failures since a time was received.</summary>
    public static Task<List<DateTime>> FailureTimesAsync(this Session session, DateTime from) =>
        session.ListAsync<DateTime>(
            $"""
            SELECT received_at FROM (SELECT received_at FROM journal WHERE {JournalSearch.IsFailure}
                ORDER BY seq DESC LIMIT {MaxFailures}) AS newest
            WHERE received_at >= @from
            """,
            new { from });

    private sealed record Timing
    {
        public long Seq { get; init; }

        public DateTime ReceivedAt { get; init; }

        public DateTime CommittedAt { get; init; }
    }
}
