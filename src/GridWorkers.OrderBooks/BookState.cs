using System.Collections.Immutable;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks.Claims;
using GridWorkers.OrderBooks.Feeds;

namespace GridWorkers.OrderBooks;

/// <summary>
/// A book's orders, its positions and its revision. Applying a message gives a new state and leaves this one as it is.
/// </summary>
public sealed record BookState
{
    /// <param name="positions">Those without claims of their own queue in this order.</param>
    public BookState(BookKey key, long revision, Snapshot? snapshot, IEnumerable<Position> positions)
    {
        Key = key;
        Revision = revision;
        Feed = Feed.Restore(snapshot, isAhead: false, []);
        Queues = Restored(positions);
    }

    public BookKey Key { get; }

    public long Revision { get; init; }

    public Feed Feed { get; init; }

    /// <summary>Whether the book moved without an event, so that the next must list every period.</summary>
    public bool IsUnannounced { get; init; }

    /// <summary>Whether a message was refused as the book's time is in the future, and none taken since.</summary>
    public bool HasClockFault { get; init; }

    /// <summary>The newest snapshot, with every update since.</summary>
    public Snapshot? Snapshot => Feed.Book;

    public ImmutableDictionary<string, Position> Positions => Queues.Positions;

    /// <summary>The IDs of those <see cref="Positions"/> that were released, have expired or were delivered.</summary>
    public IReadOnlyCollection<string> EndedPositions => Queues.Ended;

    internal ClaimQueues Queues { get; private init; }

    public static BookState Empty(BookKey key) => new(key, 0, null, []);

    public BookStep Apply(Snapshot snapshot) => Apply(snapshot, Receipt.None);

    public BookStep Apply(Position position) => Apply(position, Receipt.None);

    public BookStep Apply(Snapshot snapshot, Receipt receipt)
    {
        var step = Feed.Apply(snapshot, receipt);
        if (!step.Moved)
        {
            return Unmoved(step);
        }

        var moved = Reviewed(step.Feed);
        var announced = receipt.IsOld(snapshot.Time) ? moved.TooOld(receipt) : moved.Announce(receipt);
        return announced with { Warnings = step.Warnings, Moved = true };
    }

    public BookStep Apply(BookUpdate update, Receipt receipt)
    {
        var step = Feed.Apply(update, receipt);
        if (!step.Moved)
        {
            return Unmoved(step);
        }

        var moved = step.Feed.IsAhead == Feed.IsAhead ? Advanced(step.Feed) : Reviewed(step.Feed);
        var announced = receipt.IsOld(update.Time) ? moved.TooOld(receipt) : moved.AnnounceChange(this, step, receipt);
        return announced with { Warnings = step.Warnings, Moved = true };
    }

    public BookStep Apply(Position position, Receipt receipt)
    {
        if (Positions.GetValueOrDefault(position.Id) is { } current && position.Version <= current.Version)
        {
            return Skipped(new() { Reason = SkipResult.Superseded, CurrentVersion = current.Version });
        }

        var hasLimits = position.Lines.Any(line => (line.MaxBuyPrice ?? line.MinSellPrice) is not null);
        if (hasLimits && IsStaleAt(receipt))
        {
            return Skipped(new() { Reason = SkipResult.Stale });
        }

        var queues = Queues.Replace(position, Snapshot?.Products ?? []).End([position.Id], Snapshot, Feed.IsAhead);
        var fills = new PositionFills(position, Feed, queues);
        var warnings = Snapshot is null ? [] : BucketWarnings.Of(position, Snapshot);
        if (fills.Conflicts.Count > 0)
        {
            var conflict = new SkipResult { Reason = SkipResult.Conflict, Conflicts = fills.Conflicts };
            return Skipped(conflict) with { Warnings = warnings };
        }

        var held = this with { Queues = queues };
        return Snapshot is null
            ? new(held, Kept: true, SkipResult.NoSnapshotYet)
            : held.Announce(receipt) with { Position = fills.Prices, Warnings = warnings };
    }

    /// <summary>The buckets at the current revision, for a <c>buckets-request</c>.</summary>
    public BookStep Query(Receipt receipt) =>
        new(this, Kept: false, Snapshot is null ? SkipResult.NoSnapshotYet : null) { IsStale = IsStaleAt(receipt) };

    /// <summary>
    /// Drops ended positions. The caller must bring one back before applying another version of it.
    /// </summary>
    public BookState WithoutDeadPositions() =>
        Queues.Ended.IsEmpty ? this : this with { Queues = Queues.WithoutEnded() };

    /// <summary>Brings back the version of a position that has ended, so that it still refuses older ones.</summary>
    public BookState WithEndedPosition(string id, long version) =>
        this with { Queues = Queues.Restore(new(Key, id, version, null, [])).End([id], Snapshot, Feed.IsAhead) };

    /// <summary>The same book with these positions and no others.</summary>
    public BookState WithPositions(IEnumerable<Position> positions) => this with { Queues = Restored(positions) };

    /// <summary>Forgets a position, so that its next version joins the back of every queue.</summary>
    public BookState WithoutPosition(string id) => this with { Queues = Queues.Without(id) };

    internal ClaimedProduct Claimed(Product product) => ClaimedProduct.Of(product, Feed, Queues);

    private ClaimQueues Restored(IEnumerable<Position> positions)
    {
        var queues = positions.Aggregate(ClaimQueues.Empty, (all, position) => all.Restore(position));
        var dead = queues.Positions.Values.Where(position => !position.BlocksAt(Snapshot?.Time));
        return queues.End(dead.Select(position => position.Id), Snapshot, Feed.IsAhead);
    }

    // New products, or a time that went back, can bear on any position.
    private BookState Reviewed(Feed feed) => this with
    {
        Feed = feed,
        HasClockFault = false,
        Queues = Queues.End(Positions.Keys, feed.Book, feed.IsAhead).WithAllDeadlines(),
    };

    private BookState Advanced(Feed feed)
    {
        var (queues, due) = Queues.TakeDue(feed.Book!.Time);
        return this with { Feed = feed, HasClockFault = false, Queues = queues.End(due, feed.Book, feed.IsAhead) };
    }

    private bool IsStaleAt(Receipt receipt)
    {
        var hasGap = receipt.At - Feed.HeldSince >= receipt.MaxGap;
        return Snapshot is not null && (receipt.IsOld(Snapshot.Time) || hasGap || HasClockFault);
    }

    private BookStep Skipped(SkipResult skip) => new(this, Kept: false, skip.Reason) { Skip = skip };

    private BookStep Unmoved(FeedStep step)
    {
        var state = this with { Feed = step.Feed, HasClockFault = HasClockFault || step.IsRefusedByClock };
        return new(state, step.Kept, step.Skip?.Reason)
        {
            Skip = step.Skip,
            Error = step.Error,
            Warnings = step.Warnings,
        };
    }

    // It takes a revision though no event names that, so that no revision ever has two contents.
    private BookStep TooOld(Receipt receipt)
    {
        var revision = receipt.KnowsSessions ? Revision + 1 : Revision;
        return new(this with { Revision = revision, IsUnannounced = true }, Kept: true, SkipResult.TooOld);
    }

    private BookStep Announce(Receipt receipt) =>
        new(this with { Revision = Revision + 1, IsUnannounced = false }, Kept: true, null)
        {
            IsStale = IsStaleAt(receipt),
        };

    private BookStep AnnounceChange(BookState before, FeedStep step, Receipt receipt)
    {
        if (IsUnannounced)
        {
            return Announce(receipt);
        }

        var changed = step.Applied.SelectMany(update => update.Changes).Select(product => product.Start);
        var freed = EndedPositions.SelectMany(id => before.Positions[id].Claims!).Select(claim => claim.DeliveryStart);
        var change = new BookChange(before, new SortedSet<DateTimeOffset>(changed.Concat(freed)));
        var announced = Listing.Changed(this, change, Snapshot!.Assets).Any()
            ? Announce(receipt)
            : new BookStep(this, Kept: true, SkipResult.NoChange);
        return announced with { Change = change };
    }
}
