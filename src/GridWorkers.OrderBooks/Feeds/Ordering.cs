namespace GridWorkers.OrderBooks.Feeds;

/// <summary>
/// Tells old messages from new. Where message and book both have a session, (session, sequence) decides. Otherwise
/// the time of the book's last snapshot does, since the times of updates can fall.
/// </summary>
internal static class Ordering
{
    public static Placement Of(Snapshot snapshot, Feed feed, Receipt receipt)
    {
        if (feed.Book is not { } book)
        {
            return Placement.Next;
        }

        var hasSessions = snapshot.Session is not null && book.Session is not null;
        var isNumbered = snapshot.Sequence is not null && book.Sequence is not null;
        if (hasSessions && isNumbered && snapshot.Session == book.Session)
        {
            return IsNewerInSession(snapshot, feed, receipt) ? Placement.Next : Placement.Past;
        }

        var endsSimulation = receipt.GuardsAhead && feed.IsAhead && !receipt.IsAhead(snapshot.Time);
        if (hasSessions && snapshot.Session != book.Session)
        {
            // A publisher whose clock was fast took its session from that clock too.
            var isSessionInFuture = book.Session > receipt.At.ToUnixTimeMilliseconds();
            var refusal = isSessionInFuture ? Refusal(snapshot.Time, book.Time, receipt) : Placement.Past;
            return snapshot.Session > book.Session || endsSimulation ? Placement.Next : refusal;
        }

        var isNewer = receipt.KnowsSessions
            ? IsNewerByTime(snapshot, feed) || CorrectsClock(snapshot, book.Time, receipt)
            : IsAtOrAfter(snapshot, book);
        return isNewer || endsSimulation ? Placement.Next : Refusal(snapshot.Time, book.Time, receipt);
    }

    public static Placement Of(BookUpdate update, Feed feed, Receipt receipt)
    {
        if (feed.Book is not { } book || update.Session > book.Session)
        {
            return Placement.AfterSnapshot;
        }

        if (update.Session < book.Session)
        {
            return Placement.Past;
        }

        if (book.Sequence is not { } sequence)
        {
            return Placement.AfterSnapshot;
        }

        var inTurn = update.Sequence - 1 == sequence ? Placement.Next : Placement.AfterGap;
        if (!receipt.KnowsSessions)
        {
            return (update.Time, update.Sequence).CompareTo((book.Time, sequence)) <= 0 ? Placement.Past : inTurn;
        }

        if (SharesSession(update, book))
        {
            return update.Sequence > sequence ? inTurn : Placement.Past;
        }

        if (update.Time < feed.Origin.Time)
        {
            return Refusal(update.Time, feed.Origin.Time, receipt);
        }

        return update.Sequence > sequence ? inTurn : OfUsedNumber(update, feed);
    }

    public static bool SharesSession(BookUpdate update, Snapshot book) =>
        update.Session is not null && update.Session == book.Session;

    private static bool IsAtOrAfter(Snapshot snapshot, Snapshot book) =>
        snapshot.Time > book.Time || (snapshot.Time == book.Time && !(snapshot.Sequence < book.Sequence));

    // Two snapshots of one number hold the same orders, but the later may name other assets.
    private static bool IsNewerInSession(Snapshot snapshot, Feed feed, Receipt receipt)
    {
        var isOlderTwin = snapshot.Sequence == feed.Origin.Sequence
            && snapshot.Time < feed.Origin.Time
            && !receipt.IsFuture(feed.Origin.Time);
        return snapshot.Sequence >= feed.Book!.Sequence && !isOlderTwin;
    }

    private static bool IsNewerByTime(Snapshot snapshot, Feed feed)
    {
        var goesOn = snapshot.Time >= feed.Origin.Time && snapshot.Sequence >= feed.Book!.Sequence;
        var startsAgain = snapshot.Time > feed.Origin.Time && snapshot.Sequence <= feed.Origin.Sequence;
        return goesOn || startsAgain || IsAtOrAfter(snapshot, feed.Book!);
    }

    private static bool CorrectsClock(Snapshot snapshot, DateTimeOffset bookTime, Receipt receipt) =>
        snapshot.Time <= receipt.At && receipt.IsFuture(bookTime);

    /// <summary>A number that the book has passed is a repeat, or else the numbers have started again.</summary>
    private static Placement OfUsedNumber(BookUpdate update, Feed feed)
    {
        var isInSnapshot = update.Sequence <= feed.Origin.Sequence;
        var knownTime = feed.RecentTimeOf(update.Sequence) ?? (isInSnapshot ? feed.Origin.Time : feed.Book!.Time);
        if (update.Time <= knownTime)
        {
            return Placement.Past;
        }

        // A snapshot can be dated a little before the last update that it holds.
        var isJustAfter = isInSnapshot && update.Time - feed.Origin.Time <= Receipt.ClockTolerance;
        return isJustAfter ? Placement.ProbablyPast : Placement.AfterGap;
    }

    // A simulation, or a feed whose clock is steadily fast, has late messages like any other.
    private static Placement Refusal(DateTimeOffset time, DateTimeOffset bookTime, Receipt receipt)
    {
        var sharesClock = receipt.IsAhead(time)
            || (receipt.IsFuture(time) && bookTime - time <= Receipt.ClockTolerance);
        var isByClock = receipt.KnowsSessions && receipt.IsFuture(bookTime) && !sharesClock;
        return isByClock ? Placement.PastByClock : Placement.Past;
    }
}
