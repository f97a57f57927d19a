using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Books;

/// <summary>Turns a VATP file or an EPEX order file into a book's messages.</summary>
internal static class OrderBookFile
{
    private const string Epex = "EPEX";

    /// <summary>The workers' limit on prices and powers.</summary>
    private const double MaxMagnitude = 1_000_000;

    /// <summary>A standalone snapshot, which leaves a live book of the same name as it is. Null after errors.</summary>
    public static FileMessage? Read(
        string path, string requestId, BookQuery query, ReadSettings settings, Findings findings)
    {
        var snapshot = VatpFile.Is(path, settings)
            ? VatpFile.Read(path, query, settings, findings)
            : ReadEpex(path, query, settings, findings);
        if (snapshot is null || findings.HasErrors)
        {
            return null;
        }

        string? Locate(string place) =>
            place.StartsWith("orderbook", StringComparison.Ordinal) ? $"{path}{place["orderbook".Length..]}" : null;
        return new(BookMessages.Json(snapshot with { RequestId = requestId, Standalone = true }), Locate);
    }

    /// <summary>
    /// The book of an EPEX file at each multiple of <paramref name="every"/>, from its first event to its last.
    /// </summary>
    public static void Stream(
        string path,
        string requestId,
        BookQuery query,
        TimeSpan every,
        ReadSettings settings,
        Findings findings,
        Action<byte[]> send)
    {
        if (!IsEpex(path, "--every", settings, findings))
        {
            return;
        }

        using var sorter = new EventSorter();
        var file = EpexFile.Read(path, query, settings, findings, sorter.Add);
        if (findings.HasErrors)
        {
            return;
        }

        var book = new EpexBook();
        using var events = sorter.Sorted().GetEnumerator();
        var hasEvent = events.MoveNext();
        for (var tick = (events.Current.Time + every.Ticks - 1) / every.Ticks; hasEvent; tick++)
        {
            var time = new DateTimeOffset(tick * every.Ticks, TimeSpan.Zero);
            while (hasEvent && events.Current.Time <= time.UtcTicks)
            {
                book.Apply(events.Current);
                hasEvent = events.MoveNext();
            }

            var snapshot = BookMessages.Snapshot(query, Epex, file.Area, time, book.Pack(time));
            send(BookMessages.Json(snapshot with { RequestId = $"{requestId}-{IsoTime.Format(time)}" }));
        }
    }

    /// <summary>
    /// An EPEX file as a feed: a numbered snapshot at the query's time or the first event, and then an update for each
    /// instant at which the book changes, up to the last expiry.
    /// </summary>
    public static void Updates(
        string path, string requestId, BookQuery query, ReadSettings settings, Findings findings, Action<byte[]> send)
    {
        if (!IsEpex(path, "--updates", settings, findings))
        {
            return;
        }

        using var sorter = new EventSorter();
        var file = EpexFile.Read(
            path, query with { At = null }, settings, findings, change => sorter.Add(ForFeed(change)));
        if (findings.HasErrors)
        {
            return;
        }

        using var feed = new EpexFeed(sorter.Sorted());
        if (feed.Next is null)
        {
            findings.Warn(ErrorCodes.Missing, path, "The file holds no order.");
        }

        var start = query.At ?? feed.Next ?? file.LastEvent;
        feed.SkipTo(start);
        var snapshot = BookMessages.Snapshot(query, Epex, file.Area, start, feed.Book.Pack(start, withIds: true));
        var sequence = 0L;
        send(BookMessages.Json(snapshot with { RequestId = $"{requestId}-{sequence}", Sequence = sequence }));
        while (feed.Next is { } time)
        {
            if (feed.AdvanceTo(time) is [_, ..] changes)
            {
                sequence++;
                send(BookMessages.Json(new OrderBookUpdate
                {
                    RequestId = $"{requestId}-{sequence}",
                    Exchange = snapshot.Exchange,
                    DeliveryArea = snapshot.DeliveryArea,
                    Sequence = sequence,
                    UpdateTime = time,
                    Changes = changes,
                }));
            }
        }

        // One bad order would fail its update, and the gap would hold up the rest of the day.
        OrderEvent ForFeed(OrderEvent change)
        {
            if (change.IsLive && !IsValid(change))
            {
                findings.Warn(
                    ErrorCodes.Invalid,
                    path,
                    $"Order {change.OrderId} is left out: its price, quantity or delivery period is out of range.");
                return change with { IsLive = false };
            }

            var isWanted = query.Length is not { } length || change.End - change.Start == length.Ticks;
            return change with { IsLive = change.IsLive && isWanted };
        }
    }

    private static bool IsValid(OrderEvent order) =>
        order.Mw is >= 0 and <= MaxMagnitude && Math.Abs(order.Price) <= MaxMagnitude && order.End > order.Start;

    private static bool IsEpex(string path, string flag, ReadSettings settings, Findings findings)
    {
        if (VatpFile.Is(path, settings))
        {
            findings.Error(ErrorCodes.Invalid, path, $"This is one snapshot. {flag} needs an EPEX order file.");
            return false;
        }

        return true;
    }

    private static OrderBookSnapshot ReadEpex(string path, BookQuery query, ReadSettings settings, Findings findings)
    {
        var book = new EpexBook();
        var file = EpexFile.Read(path, query, settings, findings, book.Apply);
        var time = query.At ?? file.LastEvent;
        var rows = book.Pack(time);
        if (book.Count == 0 && !findings.HasErrors)
        {
            findings.Warn(
                ErrorCodes.Missing, path, $"No order is live at {IsoTime.Format(time)}. --at names another time.");
        }

        return BookMessages.Snapshot(query, Epex, file.Area, time, rows);
    }
}
