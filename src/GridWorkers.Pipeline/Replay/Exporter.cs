using System.Runtime.CompilerServices;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>The stored stream as lines for <c>run</c>.</summary>
internal static class Exporter
{
    private const int PageSize = 100;

    /// <param name="withState">
    /// Puts what a selected message depends on before it, so that it gives the same buckets elsewhere.
    /// </param>
    public static async IAsyncEnumerable<byte[]> ExportAsync(
        Store store, Selection selection, bool withState, [EnumeratorCancellation] CancellationToken stop)
    {
        var books = new Dictionary<BookKey, Written>();
        var pruned = new Dictionary<BookKey, long>();
        var wantsWholeBooks = withState && selection is { RequestId: null, MessageType: null };
        var entries = store.ReadAsync(selection)
            .Where(entry => entry.IsMessage && entry.Unrepeatable != NotComparable.Retried);
        await foreach (var (entry, body) in WithBodiesAsync(store, entries))
        {
            stop.ThrowIfCancellationRequested();

            // What pruning left of a book has gaps, so its state stands in for it.
            var isPruned = entry.Unrepeatable == NotComparable.Pruned;
            if (isPruned && wantsWholeBooks)
            {
                pruned[entry.Book!.Value] = entry.Seq;
                continue;
            }

            if (withState && !isPruned && entry.PreviousSeq is not null)
            {
                await foreach (var line in MissingAsync(store, entry, books))
                {
                    yield return line;
                }
            }

            var bytes = body ?? await store.QueryAsync(session => session.BodyAsync(entry.Seq));
            yield return ExportedState.Line(entry, bytes);
        }

        foreach (var (key, last) in pruned.Where(book => !books.ContainsKey(book.Key)))
        {
            foreach (var line in await store.QueryAsync(session => ExportedState.BeforeAsync(session, key, last + 1)))
            {
                yield return line;
            }
        }
    }

    /// <summary>Updates are many and small, so theirs are fetched together. Other bodies are null.</summary>
    private static async IAsyncEnumerable<(JournalEntry Entry, byte[]? Body)> WithBodiesAsync(
        Store store, IAsyncEnumerable<JournalEntry> entries)
    {
        await foreach (var page in entries.Chunk(PageSize))
        {
            var updates = page.Where(entry => entry is { MessageType: MessageTypes.OrderBookUpdate, Kept: true });
            var bodies = await store.QueryAsync(session => session.BodiesAsync([.. updates.Select(each => each.Seq)]));
            var bySeq = bodies.ToDictionary(each => each.Seq, each => each.Body);
            foreach (var entry in page)
            {
                yield return (entry, bySeq.GetValueOrDefault(entry.Seq));
            }
        }
    }

    private static async IAsyncEnumerable<byte[]> MissingAsync(
        Store store, JournalEntry entry, Dictionary<BookKey, Written> books)
    {
        var key = entry.Book!.Value;
        var isFirst = !books.TryGetValue(key, out var written);
        var firstSeq = written?.FirstSeq ?? entry.Seq;
        books[key] = new Written(firstSeq, entry.Seq);
        if (await store.QueryAsync(session => RefusingVersionAsync(session, entry, firstSeq)) is { } refusing)
        {
            yield return refusing;
        }

        if (isFirst && entry.PreviousSeq != 0)
        {
            foreach (var line in await store.QueryAsync(session => ExportedState.BeforeAsync(session, key, entry.Seq)))
            {
                yield return line;
            }
        }
        else if (!isFirst && written!.LastSeq != entry.PreviousSeq)
        {
            foreach (var seq in await store.QueryAsync(session => LeftOutAsync(session, entry, written.LastSeq)))
            {
                yield return await store.QueryAsync(session => ExportedState.LineAsync(session, seq));
            }
        }
    }

    // A stale position is refused by a version that may have stopped blocking before the export began.
    private static async Task<byte[]?> RefusingVersionAsync(Session session, JournalEntry entry, long firstSeq)
    {
        if (entry is not { Kept: false, PositionId: { } id, Book: { } key }
            || await session.LastVersionAsync(key, id, entry.Seq) is not { } newer
            || newer.Seq >= firstSeq)
        {
            return null;
        }

        var blocking = await session.BlockingAsync(key, firstSeq, null);
        return blocking.Contains(newer) ? null : ExportedState.Release(key, id, newer.Version);
    }

    /// <summary>The messages that the selection passed over, as far as the book still depends on them.</summary>
    private static async Task<List<long>> LeftOutAsync(Session session, JournalEntry entry, long after)
    {
        var key = entry.Book!.Value;
        var book = await session.LoadBeforeAsync(key, entry.Seq);
        var hasUpdates = book.State.Snapshot?.Sequence is not null || book.State.Feed.HeldCount > 0;
        if (hasUpdates || book.State.Positions.Values.Any(position => !ExportedState.IsPlain(position)))
        {
            return await session.KeptBetweenAsync(key, after, entry.Seq);
        }

        // Positions go before the snapshot, so that they cost no revisions where there is none yet.
        List<long> last = [.. (await session.PositionsBetweenAsync(key, after, entry.Seq)).Order()];
        return book.SnapshotSeq > after ? [.. last, book.SnapshotSeq.Value] : last;
    }

    /// <summary>Where the export took up a book, and where it has got to.</summary>
    private sealed record Written(long FirstSeq, long LastSeq);
}
