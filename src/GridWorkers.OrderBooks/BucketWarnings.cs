using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Claims;

namespace GridWorkers.OrderBooks;

/// <summary>What an optimizer should know before it trades on a book's buckets.</summary>
internal static class BucketWarnings
{
    public static void Of(ClaimedProduct claimed, Findings findings)
    {
        string Period() => $"{IsoTime.Format(claimed.Product.Start)} to {IsoTime.Format(claimed.Product.End)}";

        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            if (claimed[side].Shortfall is > 0 and var shortfall)
            {
                var traded = side == Side.Buy ? "bought" : "sold";
                findings.Warn(ErrorCodes.Shortfall, "$", FormattableString.Invariant(
                    $"The book cannot cover {FixedPoint.ToDecimal(shortfall)} MW {traded} for {Period()}."));
            }
        }

        if (claimed.IsCrossed)
        {
            findings.Warn(ErrorCodes.Crossed, "$", $"The best buy order is above the best sell order for {Period()}.");
        }
    }

    public static List<RequestError> Of(Position position, Snapshot book)
    {
        var warnings = new List<RequestError>();
        if (position is { IsRelease: false, AssetId: { } id } && book.Assets.All(asset => asset.AssetId != id))
        {
            var hint = Names.Hint(id, [.. book.Assets.Select(asset => asset.AssetId)]);
            warnings.Add(new(
                ErrorCodes.UnknownReference,
                "assetId",
                $"The book has no asset {UserText.Quote(id)}, so every asset loses this volume. {hint}"));
        }

        if (position is { IsRelease: false, ExpiresAt: { } end } && end <= book.Time)
        {
            warnings.Add(new(
                ErrorCodes.Expired,
                "expiresAt",
                $"{IsoTime.Format(end)} has passed, as the book is at {IsoTime.Format(book.Time)}. "
                + "The position blocks nothing."));
        }

        return warnings;
    }

    public static void OfMissingProducts(BookState state, Findings findings)
    {
        var book = state.Snapshot!;
        var blocked = book.Blocked.SelectMany(line => Position.ClaimsOf(line, 0))
            .Select(claim => (Start: claim.DeliveryStart, End: claim.DeliveryEnd));
        var queued = state.Queues.Starts
            .SelectMany(start => state.Queues.At(start).Select(claim => (Start: start, claim.End)));
        var missing = new SortedSet<DateTimeOffset>(blocked.Concat(queued)
            .Where(period => period.Start > book.Time && book.Products.IndexOf(period.Start, period.End) < 0)
            .Select(period => period.Start));
        if (missing.Count > 0)
        {
            findings.Warn(
                ErrorCodes.Shortfall,
                "$",
                $"Volume is blocked in {missing.Count} coming period(s) that the book lacks, "
                + $"first at {IsoTime.Format(missing.Min)}.");
        }
    }
}
