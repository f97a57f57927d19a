using System.ComponentModel;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Claims;

namespace GridWorkers.OrderBooks;

/// <summary>The volume that live positions hold in each product of a book.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Blocking
{
    public Blocking(BookState state, Findings findings)
    {
        var snapshot = state.Snapshot ?? throw new ArgumentException("The book has no snapshot.", nameof(state));
        Products = [.. snapshot.Products.Select(state.Claimed)];
        BucketWarnings.OfMissingProducts(state, findings);
    }

    internal List<ClaimedProduct> Products { get; }

    /// <summary>What is taken off the best sell orders and the best buy orders of a product.</summary>
    public (decimal BoughtMw, decimal SoldMw) In(int product) =>
        (FixedPoint.ToDecimal(Products[product].Buy.Claimed), FixedPoint.ToDecimal(Products[product].Sell.Claimed));
}
