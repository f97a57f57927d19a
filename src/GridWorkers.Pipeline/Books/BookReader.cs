using System.Collections.Concurrent;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>A book at some moment.</summary>
/// <param name="Message">The one that made its revision, unless that was pruned.</param>
internal sealed record BookMoment(BookState State, JournalEntry? Message, long FirstRevision, long LastRevision);

/// <summary>Reads books as they are or were. A book's past never changes, so that needs no lock.</summary>
internal sealed class BookReader(Store store)
{
    private const int MaxCachedBooks = 8, MaxCachedCounts = 10_000;

    private readonly ConcurrentDictionary<BookKey, Book> books = [];
    private readonly ConcurrentDictionary<long, int?> assetCounts = [];

    /// <summary>With neither a revision nor a time, the book as it is now.</summary>
    public Task<BookMoment> ReadAsync(BookKey key, long? revision, DateTimeOffset? at) =>
        store.QueryAsync(async session =>
        {
            var history = await BookHistory.OpenAsync(session, key);
            var entry = (revision, at) switch
            {
                ({ } number, _) => await history.AtRevisionAsync(number),
                (_, { } time) => await history.AtTimeAsync(time),
                _ => history.Newest,
            };
            var book = await session.LoadBeforeAsync(key, entry.Seq + 1, books.GetValueOrDefault(key));
            await history.RequireUnprunedAsync(entry);
            Remember(books, key, book, MaxCachedBooks);
            var isItsOwnCause = MadeRevision(entry) || book.State.Revision == 0;
            var cause = isItsOwnCause ? entry : await history.AtRevisionAsync(book.State.Revision);
            var message = MadeRevision(cause) ? cause : null;
            return new BookMoment(book.State, message, history.FirstRevision, history.LastRevision);
        });

    /// <summary>Null for a book with no snapshot.</summary>
    /// <param name="mayDecode">False gives null too, unless the number is known already.</param>
    public async Task<int?> CountAssetsAsync(BookRow row, bool mayDecode)
    {
        if (row.SnapshotSeq is not { } seq)
        {
            return null;
        }

        if (!assetCounts.TryGetValue(seq, out var count) && mayDecode)
        {
            var body = await store.QueryAsync(session => session.BodyAsync(seq));
            count = MessageJson.Read(body, new Findings(), SnapshotDecoder.Decode)?.Assets.Count;
            Remember(assetCounts, seq, count, MaxCachedCounts);
        }

        return count;
    }

    private static bool MadeRevision(JournalEntry entry) =>
        entry.EventType is MessageTypes.BucketsReady or MessageTypes.BucketsChanged;

    private static void Remember<TKey, T>(ConcurrentDictionary<TKey, T> cache, TKey key, T value, int max)
        where TKey : notnull
    {
        if (cache.Count >= max && !cache.ContainsKey(key))
        {
            cache.Clear();
        }

        cache[key] = value;
    }
}
