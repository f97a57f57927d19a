using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.OrderBooks.Feeds;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>
/// Rebuilds a book, as it is now or was at any earlier message: its last checkpoint, the updates since, and the
/// positions in force. It reads only what a cached copy lacks.
/// </summary>
internal static class BookLoader
{
    /// <param name="row">The book's row, under its lock.</param>
    /// <param name="cached">A copy that the store has confirmed.</param>
    /// <param name="replaced">Whether a snapshot is about to replace the orders, which then need not be read.</param>
    public static async Task<Book> LoadLiveAsync(this Session session, BookRow row, Book? cached, bool replaced)
    {
        if (cached?.LastSeq == row.LastSeq)
        {
            return cached;
        }

        var (feed, tail) = replaced
            ? (Feed.Empty, new Tail(0, 0))
            : await LoadFeedAsync(session, row, BooksTable.Now, cached);
        return await WithPositionsAsync(session, row, BooksTable.Now, feed, tail, cached);
    }

    /// <summary>The book as the message of <paramref name="entry"/> found it.</summary>
    public static async Task<Book> LoadBeforeAsync(this Session session, JournalEntry entry, Book? cached) =>
        cached is not null && cached.LastSeq == entry.PreviousSeq
            ? cached
            : await session.LoadBeforeAsync(entry.Book!.Value, entry.Seq, cached);

    /// <summary>The book after every message before <paramref name="seq"/>.</summary>
    public static async Task<Book> LoadBeforeAsync(this Session session, BookKey key, long seq, Book? cached = null)
    {
        var row = await session.RowBeforeAsync(key, seq);
        cached = cached?.LastSeq < seq && await session.ConfirmsAsync(cached) ? cached : null;
        var (feed, tail) = await LoadFeedAsync(session, row, seq, cached);
        return await WithPositionsAsync(session, row, seq, feed, tail, cached);
    }

    /// <summary>Whether the journal holds the message with which a copy ends, and so all that it was made of.</summary>
    public static async Task<bool> ConfirmsAsync(this Session session, Book cached) =>
        cached.LastEventId is not null && await session.EventIdAsync(cached.LastSeq) == cached.LastEventId;

    /// <summary>Whether pruning explains that the journal lacks this place of a book that has moved on.</summary>
    public static async Task<bool> WasPrunedAsync(this Session session, BookRow row, long seq)
    {
        JournalEntry?[] neighbours =
            [await session.KeptUpToAsync(row.Key, seq), await session.KeptFromAsync(row.Key, seq)];
        return row.LastSeq > seq
            && await session.EventIdAsync(seq) is null
            && neighbours.Any(entry => entry?.Unrepeatable == NotComparable.Pruned);
    }

    /// <summary>The state for a job, with the ended version of its position, which refuses older ones.</summary>
    public static async Task<BookState> StateForAsync(this Session session, Book book, BookJob job, long seq)
    {
        if (job.Message is not Position position || book.State.Positions.ContainsKey(position.Id))
        {
            return book.State;
        }

        var ended = await session.LastVersionAsync(job.Key, position.Id, seq);
        return ended is null ? book.State : book.State.WithEndedPosition(position.Id, ended.Version);
    }

    private static async Task<(Feed Feed, Tail Tail)> LoadFeedAsync(
        Session session, BookRow row, long seq, Book? cached)
    {
        var checkpoint = await session.CheckpointBeforeAsync(row, seq);
        var isCached = cached?.LastSeq >= checkpoint.Seq;
        var (feed, tail) = isCached
            ? (cached!.State.Feed, cached.Tail.From(checkpoint.Seq))
            : await RestoreAsync(session, row, checkpoint);
        var after = isCached ? cached!.LastSeq : checkpoint.Seq;
        foreach (var update in await session.UpdatesBetweenAsync(row.Key, after, seq))
        {
            feed = feed.After(Decode(update.Body, update.Seq, UpdateDecoder.Decode), update.Receipt);
            tail = tail.Add(update.Body.Length);
        }

        return (feed, tail);
    }

    private static async Task<(Feed Feed, Tail Tail)> RestoreAsync(Session session, BookRow row, Checkpoint checkpoint)
    {
        var seq = checkpoint.Seq;
        if (seq == 0)
        {
            return (Feed.Empty, new Tail(0, 0));
        }

        var sent = (await session.BodiesAsync([row.SnapshotSeq!.Value]))[0];
        var origin = Decode(sent.Body, sent.Seq, SnapshotDecoder.Decode);
        var held = await UpdatesAsync(session, checkpoint.HeldSeqs());
        if (seq == sent.Seq)
        {
            return (Feed.Restore(origin, sent.Receipt, held), new Tail(seq, sent.Body.Length));
        }

        var written = await session.CheckpointSnapshotAsync(row.Key, seq)
            ?? throw new UnavailableException($"The checkpoint at message {seq} was pruned while it was being read.");
        var book = Decode(written, seq, SnapshotDecoder.Decode);
        var recent = await UpdatesAsync(session, checkpoint.RecentSeqs());
        return (Feed.Resume(book, checkpoint.Ahead, origin, held, recent), new Tail(seq, written.Length));
    }

    private static async Task<List<HeldUpdate>> UpdatesAsync(Session session, long[] seqs) =>
        (await session.BodiesAsync(seqs))
        .ConvertAll(update => new HeldUpdate(Decode(update.Body, update.Seq, UpdateDecoder.Decode), update.Receipt));

    private static async Task<Book> WithPositionsAsync(
        Session session, BookRow row, long seq, Feed feed, Tail tail, Book? cached)
    {
        var state = (cached?.State ?? BookState.Empty(row.Key)) with
        {
            Feed = feed,
            Revision = row.Revision,
            IsUnannounced = row.Unannounced,
            HasClockFault = row.ClockAt is not null,
        };
        var inForce = await session.BlockingAsync(row.Key, seq, feed.Book?.Time.UtcDateTime ?? row.SnapshotTime);
        var known = state.Positions;
        bool IsKnown(PositionRow position) => known.GetValueOrDefault(position.PositionId)?.Version == position.Version;

        if (inForce.Count != known.Count || !inForce.TrueForAll(IsKnown))
        {
            var claims = await session.ClaimsAsync([.. inForce.Select(each => each.Seq)]);
            long[] unknown = [.. inForce.Where(each => !IsKnown(each)).Select(each => each.Seq)];
            var decoded = (await session.BodiesAsync(unknown))
                .ToDictionary(each => each.Seq, each => Decode(each.Body, each.Seq, PositionDecoder.DecodeStored));
            state = state.WithPositions(inForce.Select(each =>
            {
                var position = decoded.GetValueOrDefault(each.Seq) ?? known[each.PositionId];
                return claims.TryGetValue(each.Seq, out var own)
                    ? position with { Claims = own }
                    : position.QueuedAt(each.Seq);
            }));
        }

        return new Book(state.WithoutDeadPositions(), row.LastSeq, row.LastEventId, row.SnapshotSeq, tail);
    }

    private static T Decode<T>(byte[] body, long seq, Func<JsonField, T?> decode)
        where T : class => MessageJson.Read(body, new Findings(), decode)
            ?? throw new InvalidDataException($"Message {seq} is a book's state, and can no longer be decoded.");
}
