using System.Globalization;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Reports;
using GridWorkers.Reports.Views;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>Books as plain tables for a terminal.</summary>
internal static class BookTables
{
    private const int DefaultRows = 20;

    public static void Write(TextWriter text, List<BookLine> books)
    {
        text.WriteLine(books.Count == 0 ? "No books." : Headline(books));
        var rows = books.Select(book => new object?[]
        {
            $"{book.Exchange}/{book.DeliveryArea}",
            Word(book.Status),
            book.StatusSince is { } since ? Second(since) : null,
            book.Revision,
            $"{book.Session}",
            book.SnapshotTime is { } time ? IsoTime.Format(time) : "no snapshot yet",
            book.AgeSeconds is { } age ? Age(age) + Remark(book) : null,
            book.Held == 0 ? null : $"{book.Held} held, waiting for {book.ExpectedSequence ?? (object)"a snapshot"}",
            book.Assets,
            book.Positions,
        });
        string[] columns =
            ["Book", "Status", "Since (UTC)", "Revision", "Session", "Time", "Age", "Gap", "Assets", "Positions"];
        TerminalView.Write(text, new Sheet("Books", columns, rows), books.Count);
    }

    public static void Write(TextWriter text, BookView book, int? top)
    {
        var time = book.SnapshotTime is { } own ? $"at {IsoTime.Format(own)}" : "with no snapshot yet";
        var cause = book.Message is { } message ? $", made by request {message.RequestId}" : "";
        var held = book.Held > 0 ? $" Updates held for a gap: {book.Held}." : "";
        var revision = $"revision {book.Revision} of {book.LastRevision}";
        text.WriteLine(UserText.Printable($"{book.Exchange}/{book.DeliveryArea} {time}: {revision}{cause}.{held}"));
        if (book.StatusSince is { } since)
        {
            var session = book.Session is { } number ? $", in session {number}" : "";
            var stale = book.Stale is true ? " Its buckets are stale until a snapshot comes." : "";
            text.WriteLine($"Status: {Word(book.Status)} since {Second(since)} UTC{session}.{stale}");
        }

        foreach (var sheet in (Sheet[])[Buckets(book), Depth(book), Positions(book)])
        {
            TerminalView.Write(text, sheet, top ?? DefaultRows);
        }
    }

    private static string Headline(List<BookLine> books)
    {
        var statuses = books.CountBy(book => Word(book.Status)).Select(each => $"{each.Value} {each.Key}");
        var ahead = books.Count(book => book.Ahead) is > 0 and var count ? $" {count} dated in the future." : "";
        var stale = books.Count(book => book.Stale);
        return $"Status: {string.Join(", ", statuses)}. By their own time, {stale} of {books.Count} stale.{ahead}";
    }

    private static string Word(FeedStatus? status) => status?.ToString().ToLowerInvariant() ?? "new";

    private static string Second(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private static string Remark(BookLine book) => book switch
    {
        { Ahead: true } => " (ahead)",
        { Stale: true } => " (stale)",
        _ => "",
    };

    private static string Age(double seconds) => Math.Abs(seconds) switch
    {
        < 120 => $"{seconds:F1} s",
        < 2 * 3600 => $"{seconds / 60:F0} min",
        < 2 * 86400 => $"{seconds / 3600:F0} h",
        _ => $"{seconds / 86400:F0} d",
    };

    private static Sheet Buckets(BookView book)
    {
        static string Line(IReadOnlyList<Bucket> buckets) =>
            string.Join("  ", buckets.Take(4).Select(bucket => $"{bucket.MaxVolumeMw} @ {bucket.Price}"))
            + (buckets.Count > 4 ? $"  and {buckets.Count - 4} more" : "");

        return new(
            "Buckets (MW @ price)",
            ["Asset", "From (UTC)", "To", "Buy", "Sell"],
            from asset in book.Assets
            from period in asset.Periods
            select new object?[]
            {
                asset.AssetId, period.DeliveryStart, period.DeliveryEnd, Line(period.Buy), Line(period.Sell),
            });
    }

    private static Sheet Depth(BookView book)
    {
        static object?[] Side(List<DepthSlice> slices) =>
        [
            slices.FirstOrDefault()?.Price,
            slices.Sum(slice => slice.PowerMw),
            slices.Where(slice => slice.Claimed).Sum(slice => slice.PowerMw),
        ];

        return new(
            "Depth",
            ["From (UTC)", "To", "Ask", "MW", "Claimed", "Bid", "MW", "Claimed", ""],
            (book.Depth ?? []).Select(depth => (object?[])
            [
                depth.DeliveryStart, depth.DeliveryEnd, .. Side(depth.Buy), .. Side(depth.Sell),
                depth.Truncated ? "and more" : null,
            ]));
    }

    private static Sheet Positions(BookView book) => new(
        "Positions",
        ["Position", "Asset", "Version", "Expires", "Last heard (UTC)", "From (UTC)", "Side", "MW"],
        from position in book.Positions
        from claim in position.Claims.DefaultIfEmpty()
        select new object?[]
        {
            position.PositionId,
            position.AssetId,
            position.Version,
            position.ExpiresAt is { } expiry ? IsoTime.Format(expiry) : "never",
            position.LastHeardAt is { } heard ? Second(heard) : null,
            claim?.DeliveryStart,
            claim?.Side.ToString().ToLowerInvariant(),
            claim?.PowerMw,
        });
}
