using GridWorkers.Contracts;
using GridWorkers.OrderBooks.Feeds;

namespace GridWorkers.OrderBooks.Claims;

/// <summary>A product with the claims on it. The sides are the optimizer's.</summary>
internal sealed record ClaimedProduct(Product Product, ClaimedSide Buy, ClaimedSide Sell)
{
    public bool IsCrossed => Product.IsCrossed;

    public ClaimedSide this[Side side] => side == Side.Buy ? Buy : Sell;

    public static ClaimedProduct Of(Product product, Feed feed, ClaimQueues queues)
    {
        // The snapshot's own blocked volume stands first.
        var blocked = feed.Blocked![product.Start]
            .SelectMany(line => Position.ClaimsOf(line, long.MinValue))
            .Select(claim => QueuedClaim.Of(claim, null));
        List<QueuedClaim> buy = [], sell = [];
        DateTimeOffset? shortestEnd = null;
        foreach (var claim in blocked.Concat(queues.At(product.Start)))
        {
            shortestEnd ??= feed.Book!.Products.Find(product.Start, null)!.End;
            if ((claim.End ?? shortestEnd) == product.End)
            {
                (claim.Side == Side.Buy ? buy : sell).Add(claim);
            }
        }

        return new(product, new(product.SellOrders, buy), new(product.BuyOrders, sell));
    }
}
