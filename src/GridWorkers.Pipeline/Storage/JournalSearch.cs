using GridWorkers.Contracts;
using static GridWorkers.Contracts.MessageTypes;

namespace GridWorkers.Pipeline.Storage;

/// <param name="Next">The place before which the search goes on; null at its end.</param>
internal sealed record JournalPage(List<JournalEntry> Entries, long? Next);

/// <summary>
/// Pages through the journal, newest first, at a bounded cost. The index that suits the selection best names
/// candidates, and only so many are tested, so a page can be short and still have a next one.
/// </summary>
internal static class JournalSearch
{
    /// <summary>Spelt as in the partial index, which SQLite would not use for a parameter.</summary>
    public const string IsFailure = $"event_type = '{MessageTypes.RequestFailed}'";

    /// <summary>Likewise. Most updates change no bucket, so that reason needs no index.</summary>
    private const string HasRareReason = $"reason <> '{SkipResult.NoChange}'";

    private const int MaxCandidates = 20_000, Growth = 8;

    /// <summary>More messages than are ever in work at once, and so can be stored out of their order.</summary>
    private const int Overtaken = 5000;

    private const string Newest = "seq > @after AND seq < @before";

    public static async Task<JournalPage> SearchAsync(this Session session, Selection selection, long before, int count)
    {
        var store = session.Store;
        var after = selection.From is null ? 0 : await EdgeAsync(session, selection, "min", "ASC") - 1;
        if (selection.To is not null)
        {
            before = Math.Min(before, await EdgeAsync(session, selection, "max", "DESC") + 1 ?? 0);
        }

        var found = new List<JournalEntry>();
        var left = MaxCandidates;
        for (var batch = count + 1; after is not null && left > 0; batch = Math.Min(batch * Growth, left))
        {
            var seqs = await session.ListAsync<long>(
                Candidates(store, selection), selection.Values(new { after, before, batch }));

            // The limit inside keeps the planner from trading the list of places for a wider index.
            found.AddRange(await session.ListAsync<JournalEntry>(
                $"""
                SELECT * FROM (
                    SELECT * FROM journal WHERE seq {store.IsAmong("@seqs")} ORDER BY seq DESC LIMIT @batch) AS named
                WHERE {selection.Where()} ORDER BY seq DESC LIMIT @count + 1
                """,
                selection.Values(new { seqs = store.ListOf(seqs.ToArray()), batch, count })));
            if (found.Count > count)
            {
                return new(found[..count], found[count - 1].Seq);
            }

            if (seqs.Count < batch)
            {
                return new(found, null);
            }

            before = seqs[^1];
            left -= batch;
        }

        return new(found, after is null ? null : before);
    }

    /// <summary>The lowest or highest place in the selection's time; null where nothing came then.</summary>
    private static Task<long?> EdgeAsync(Session session, Selection selection, string edge, string direction)
    {
        var times = new Selection { From = selection.From, To = selection.To };
        string Nearest(string condition) => $"""
            SELECT seq FROM (SELECT seq FROM journal WHERE {times.Where()} {condition}
                ORDER BY received_at {direction} LIMIT {Overtaken}) AS nearest
            """;

        // Any number of a book's messages can overtake a solve, so solves are looked at apart.
        return session.FirstOrDefaultAsync<long?>(
            $"SELECT {edge}(seq) FROM ({Nearest("")} UNION ALL {Nearest("AND exchange IS NULL")}) AS edges",
            times.Values());
    }

    private static string Candidates(Store store, Selection selection)
    {
        static string Where(string condition, string order = "") =>
            $"SELECT seq FROM journal WHERE {condition} AND {Newest} ORDER BY {order} seq DESC LIMIT @batch";
        string OfType(string type, string condition) =>
            Where($"{condition} AND message_type {store.IsIndexed(type)}", "message_type DESC,");

        if (selection.RequestId is not null)
        {
            return Where("request_id = @requestId");
        }

        if (selection.EventType == MessageTypes.RequestFailed)
        {
            return Where(IsFailure);
        }

        // A busy book has far more messages than there are skips, so the reason goes first.
        if (selection.Reason is not (null or SkipResult.NoChange))
        {
            return Where($"{HasRareReason} AND reason {store.IsIndexed("@reason")}", "reason DESC,");
        }

        if (selection.Book is not null)
        {
            string[] types = [OrderBookSnapshot, OrderBookUpdate, PositionBlocked, BucketsRequest, BookStatus];
            var parts =
                from type in selection.MessageType is null ? types.Select(name => $"'{name}'") : ["@messageType"]
                from index in (string[])["kept", "NOT kept AND exchange IS NOT NULL"]
                let rows = OfType(type, $"{index} AND exchange = @exchange AND delivery_area = @area")
                select $"SELECT seq FROM ({rows}) AS part";
            return $"{string.Join(" UNION ALL ", parts)} ORDER BY seq DESC LIMIT @batch";
        }

        return selection.MessageType is null or OrderBookUpdate
            ? Where("1 = 1")
            : OfType("@messageType", $"message_type <> '{OrderBookUpdate}'");
    }
}
