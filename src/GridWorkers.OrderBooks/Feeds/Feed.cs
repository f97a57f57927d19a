using System.Collections.Immutable;
using System.ComponentModel;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Feeds;

/// <summary>
/// The market's side of a book: its orders, and the updates that wait for their turn. <see cref="Ordering"/> places
/// each message, so that snapshots and updates end in the same orders in whatever order they come.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Feed
{
    private Feed()
    {
    }

    public static Feed Empty { get; } = new();

    /// <summary>The newest snapshot with every update since, as one snapshot.</summary>
    public Snapshot? Book { get; private init; }

    /// <summary>Whether the message that gave the book its time was dated past its receipt.</summary>
    public bool IsAhead { get; private init; }

    public int HeldCount => Waiting.ByNumber.Count;

    public IEnumerable<HeldUpdate> Held => Waiting.ByNumber.Values;

    /// <summary>When the update came that has been held longest.</summary>
    public DateTimeOffset? HeldSince => Waiting.FirstReceipt;

    /// <summary>The time and sequence of the last snapshot.</summary>
    internal (DateTimeOffset Time, long? Sequence) Origin { get; private init; }

    /// <summary>Updates without a session that may prove to have overtaken the snapshot of a new numbering.</summary>
    internal IEnumerable<HeldUpdate> Recent => RecentBySequence.Values;

    /// <summary>The snapshot's own blocked lines, by start.</summary>
    internal ILookup<DateTimeOffset, PositionLine>? Blocked { get; private init; }

    private HeldUpdates Waiting { get; init; } = HeldUpdates.None;

    private ImmutableDictionary<long, HeldUpdate> RecentBySequence { get; init; } = [];

    private int OrderCount { get; init; }

    /// <summary>A feed as it was stored: the held updates, and then the snapshot that they met.</summary>
    public static Feed Restore(Snapshot? snapshot, bool isAhead, IEnumerable<HeldUpdate> held)
    {
        var feed = Empty.Holding(held);
        return snapshot is null ? feed : feed.Replace(snapshot, isAhead, Receipt.None).Feed;
    }

    /// <summary>The feed after a stored update, for a caller that needs no buckets.</summary>
    public Feed After(BookUpdate update, Receipt receipt) => Apply(update, receipt).Feed;

    /// <summary>The feed after a stored snapshot, and the updates that <see cref="Meeting"/> gave.</summary>
    internal static Feed Restore(Snapshot snapshot, Receipt receipt, IEnumerable<HeldUpdate> met) =>
        Begin(AsRead(snapshot, receipt), receipt.IsAhead(snapshot.Time)).Meet(met, receipt).Feed;

    /// <summary>A feed whose updates were folded into <paramref name="book"/>.</summary>
    /// <param name="origin">Its last snapshot, as that was sent.</param>
    internal static Feed Resume(
        Snapshot book, bool isAhead, Snapshot origin, IEnumerable<HeldUpdate> held, IEnumerable<HeldUpdate> recent) =>
        Begin(book, isAhead).Holding(held) with
        {
            Origin = (origin.Time, origin.Sequence),
            RecentBySequence = recent.ToImmutableDictionary(each => each.Update.Sequence),
        };

    internal DateTimeOffset? RecentTimeOf(long sequence) => RecentBySequence.GetValueOrDefault(sequence)?.Update.Time;

    /// <summary>The updates that a snapshot must look at once it is taken, in the order of their arrival.</summary>
    internal List<HeldUpdate> Meeting(Snapshot snapshot, Receipt receipt)
    {
        // A date in the future does not show that an update came after this snapshot.
        var startsAgain = snapshot.Sequence <= Origin.Sequence && snapshot.Sequence < Book?.Sequence;
        bool IsMisdated(BookUpdate update) => startsAgain
            && (update.Session is null || snapshot.Session is null)
            && receipt.IsFuture(update.Time)
            && update.Time - snapshot.Time > Receipt.ClockTolerance
            && !receipt.IsFuture(snapshot.Time);

        var overtaking = Recent.Where(each => snapshot.Sequence is not null && each.Update.Time >= snapshot.Time);
        var all = receipt.KnowsSessions ? Held.Concat(overtaking).Where(each => !IsMisdated(each.Update)) : Held;
        return [.. all.OrderBy(each => each.Receipt.Number).ThenBy(each => each.Receipt.At)];
    }

    internal FeedStep Apply(Snapshot snapshot, Receipt receipt) =>
        GuardAhead(snapshot.Time, "snapshotTime", receipt, () =>
        {
            var read = AsRead(snapshot, receipt);
            var placement = Ordering.Of(read, this, receipt);
            return placement == Placement.Next
                ? Replace(read, receipt.IsAhead(read.Time), receipt)
                : Superseded(placement);
        });

    internal FeedStep Apply(BookUpdate update, Receipt receipt) => GuardAhead(update.Time, "updateTime", receipt, () =>
    {
        var arrival = new HeldUpdate(update, receipt).AsRead;
        return Ordering.Of(arrival.Update, this, receipt) switch
        {
            Placement.Next => Advance(arrival, receipt) is { } advanced
                ? advanced.CatchUp([update], receipt)
                : new FeedStep(this, Kept: false) { Error = TooLarge(update) },
            Placement.AfterGap =>
                Hold(arrival, new() { Reason = SkipResult.SequenceGap, ExpectedSequence = Book!.Sequence + 1 }),
            Placement.AfterSnapshot => Hold(arrival, new() { Reason = SkipResult.NoSnapshotYet }),
            Placement.ProbablyPast => Remembering(arrival).Superseded(Placement.Past) with { Kept = true },
            var past => Superseded(past),
        };
    });

    private static Snapshot AsRead(Snapshot snapshot, Receipt receipt) =>
        receipt.KnowsSessions ? snapshot : snapshot with { Session = null };

    private static Feed Begin(Snapshot snapshot, bool isAhead) => new()
    {
        Book = snapshot,
        IsAhead = isAhead,
        Origin = (snapshot.Time, snapshot.Sequence),
        Blocked = snapshot.Blocked.ToLookup(line => line.DeliveryStart),
        OrderCount = snapshot.Products.Sum(OrderChanges.Count),
    };

    private static RequestError TooLarge(BookUpdate update) => new(
        ErrorCodes.LimitExceeded,
        "changes",
        $"Update {update.Sequence} would take the book past {OrderBookLimits.MaxProducts} products or "
        + $"{OrderBookLimits.MaxOrders} orders, and is not applied. Send a snapshot.");

    // One wrong date must not freeze a live book, but a simulation may run in the future from its start.
    private FeedStep GuardAhead(DateTimeOffset time, string path, Receipt receipt, Func<FeedStep> apply)
    {
        if (!receipt.GuardsAhead || !receipt.IsAhead(time))
        {
            return apply();
        }

        var received = IsoTime.Format(receipt.FirstAt ?? receipt.At);
        var cause = $"{IsoTime.Format(time)} is too far past its receipt at {received}.";
        if (Book is not null && !IsAhead)
        {
            var advice = "Check the sender's clock, and that the time is not local time with a Z.";
            return new(this, Kept: false) { Error = new(ErrorCodes.FutureTime, path, $"{cause} {advice}") };
        }

        var step = apply();
        var note = "It is taken as a simulation, which the next snapshot of the present will replace.";
        return step with { Warnings = [new(ErrorCodes.FutureTime, path, $"{cause} {note}"), .. step.Warnings] };
    }

    private FeedStep Superseded(Placement placement) => new(this, Kept: false)
    {
        Skip = new() { Reason = SkipResult.Superseded },
        IsRefusedByClock = placement == Placement.PastByClock,
    };

    // An update counts in the book's own numbering, unless both have sessions or the book has no numbers.
    private UpdateNumber NumberOf(BookUpdate update)
    {
        var hasOwn = Book?.Sequence is null || (update.Session is not null && Book.Session is not null);
        return new(hasOwn ? update.Session : Book!.Session, update.Sequence);
    }

    private Feed Holding(IEnumerable<HeldUpdate> updates) => this with
    {
        Waiting = updates.Select(each => each.AsRead)
            .Aggregate(Waiting, (all, each) => all.With(NumberOf(each.Update), each)),
    };

    private Feed Remembering(HeldUpdate arrival)
    {
        // Far past its snapshot, the last update is enough: a new numbering that finds only that one has a gap.
        var isFull = RecentBySequence.Count >= OrderBookLimits.MaxRecentUpdates
            || arrival.Update.Sequence - Origin.Sequence > OrderBookLimits.MaxRecentUpdates;
        var others = isFull ? RecentBySequence.Clear() : RecentBySequence;
        return this with { RecentBySequence = others.SetItem(arrival.Update.Sequence, arrival) };
    }

    private FeedStep Hold(HeldUpdate held, SkipResult skip)
    {
        // The first of two repeats stays, or sending one update again and again would hide a gap.
        var number = NumberOf(held.Update);
        var isRepeat = held.Receipt.KnowsSessions
            && Waiting.ByNumber.TryGetValue(number, out var first)
            && (held.Update.Session is not null || held.Update.Time <= first.Update.Time);
        if (isRepeat)
        {
            return new(this, Kept: false) { Skip = skip };
        }

        if (Waiting.HasRoomFor(number))
        {
            return new(this with { Waiting = Waiting.With(number, held) }, Kept: true) { Skip = skip };
        }

        var full = $"The book holds {OrderBookLimits.MaxHeldUpdates} updates already, so not this. Send a snapshot.";
        return new(this, Kept: false) { Skip = skip, Warnings = [new(ErrorCodes.LimitExceeded, "sequence", full)] };
    }

    private FeedStep Replace(Snapshot snapshot, bool isAhead, Receipt receipt) =>
        Begin(snapshot, isAhead).Meet(Meeting(snapshot, receipt), receipt);

    /// <summary>Places earlier updates on a new snapshot.</summary>
    private FeedStep Meet(IEnumerable<HeldUpdate> updates, Receipt receipt)
    {
        var met = updates.Select(each => each.AsRead).Where(each => IsAhead || !each.IsAhead);
        var feed = receipt.KnowsSessions
            ? met.Aggregate(this, (placed, each) => placed.Placing(each, receipt))
            : this with { Waiting = Holding(met).Waiting.After(Book!.Time, Book.Sequence) };
        return feed.CatchUp([], receipt);
    }

    private Feed Placing(HeldUpdate met, Receipt receipt)
    {
        var update = met.Update;
        var isOfLaterSession = update.Session > Book!.Session;
        var isPast = Ordering.Of(update, this, receipt) is Placement.Past or Placement.PastByClock
            || (Book.Sequence is null && !isOfLaterSession && update.Time < Book.Time);
        if (isPast)
        {
            return this;
        }

        // A snapshot always mends the gap before an update that it holds, whatever that update's date.
        return isOfLaterSession || !(update.Sequence <= Book.Sequence)
            ? Hold(met, new() { Reason = SkipResult.SequenceGap }).Feed
            : Remembering(met);
    }

    /// <summary>Null where the update would make the book too large.</summary>
    private Feed? Advance(HeldUpdate next, Receipt receipt)
    {
        var update = next.Update;
        var (book, gained) = OrderChanges.Apply(Book!, update);
        if (book.Products.Count > OrderBookLimits.MaxProducts || OrderCount + gained >= OrderBookLimits.MaxOrders)
        {
            return null;
        }

        var waiting = (IsAhead && !next.IsAhead ? Waiting.WithoutAhead() : Waiting).Without(NumberOf(update));
        var advanced = this with
        {
            Book = book,
            IsAhead = next.IsAhead,
            OrderCount = OrderCount + gained,
            Waiting = receipt.KnowsSessions ? waiting : waiting.After(update.Time, update.Sequence),
        };
        return receipt.KnowsSessions && !Ordering.SharesSession(update, book) ? advanced.Remembering(next) : advanced;
    }

    private FeedStep CatchUp(List<BookUpdate> applied, Receipt receipt)
    {
        var feed = this;
        while (feed.Book!.Sequence is { } sequence
            && feed.Waiting.ByNumber.TryGetValue(new(feed.Book.Session, sequence + 1), out var next))
        {
            if (feed.Advance(next, receipt) is not { } advanced)
            {
                var stuck = feed with { Waiting = feed.Waiting.Without(feed.NumberOf(next.Update)) };
                return new(stuck, Kept: true) { Applied = applied, Warnings = [TooLarge(next.Update)] };
            }

            feed = advanced;
            applied.Add(next.Update);
        }

        return new(feed, Kept: true) { Applied = applied };
    }
}
