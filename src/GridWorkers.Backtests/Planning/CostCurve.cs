using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Planning;

/// <summary>A straight piece of a <see cref="CostCurve"/>.</summary>
/// <param name="Slope">The cost of each MWh more in the battery.</param>
/// <param name="IsPurchase">False for a sale, where storing more means selling less.</param>
internal readonly record struct Piece(double Slope, double Mwh, bool IsPurchase);

/// <summary>What it costs to change the energy that one period stores, as pieces of rising slope.</summary>
/// <remarks>
/// With a price q that includes the fee, the slope is q / η while the position charges, and (q − wear)·η while it
/// discharges. So the curve is convex unless q &lt; −wear·η / (1/η − η) where the position passes 0. In that case
/// it ends at 0.
/// </remarks>
/// <param name="Least">The change with every sale made and no purchase.</param>
internal sealed record CostCurve(double Least, Piece[] Pieces)
{
    public double Most { get; } = Least + Pieces.Sum(piece => piece.Mwh);

    /// <summary>The rest of a curve that ends at 0 though no price is negative, which a fee alone can cause.</summary>
    public CostCurve? PastZero { get; private init; }

    public static CostCurve Of(Battery battery, double hours, double position, Offer[] buy, Offer[] sell)
    {
        List<Piece> Walk(Offer[] offers, int direction, double until) =>
            PiecesOf(battery, hours, position, offers, direction, until);

        var sales = Walk(sell, -1, -battery.MaxPowerMw);
        var purchases = Walk(buy, 1, battery.MaxPowerMw);
        var whole = Joined(sales, purchases);
        if (IsConvex(whole.Pieces))
        {
            return whole;
        }

        if (position < 0)
        {
            return Joined(sales, Walk(buy, 1, until: 0));
        }

        var salesToZero = Walk(sell, -1, until: 0);
        var hasNegativePrice = buy.Concat(sell).Any(offer => offer.Price < 0);
        var pastZero = new CostCurve(whole.Least, whole.Pieces[..(sales.Count - salesToZero.Count)]);
        return Joined(salesToZero, purchases) with { PastZero = hasNegativePrice ? null : pastZero };
    }

    private static CostCurve Joined(List<Piece> sales, List<Piece> purchases) =>
        new(-sales.Sum(piece => piece.Mwh), [.. Enumerable.Reverse(sales), .. purchases]);

    private static bool IsConvex(Piece[] pieces)
    {
        for (var index = 1; index < pieces.Length; index++)
        {
            if (pieces[index].Slope < pieces[index - 1].Slope)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The pieces that lead away from the position, the best first.</summary>
    private static List<Piece> PiecesOf(
        Battery battery, double hours, double position, Offer[] offers, int direction, double until)
    {
        // Turned so that the walk always leads upwards.
        var (from, limit) = (direction * position, direction * until);
        var pieces = new List<Piece>(offers.Length + 1);
        foreach (var offer in offers)
        {
            var price = ((double)offer.Price / ExactBucket.PriceUnit) + (direction * battery.Fee);
            var end = Math.Min(from + ((double)offer.Power / FixedPoint.Unit), limit);
            while (from < end)
            {
                var to = from < 0 ? Math.Min(end, 0) : end;
                var isCharging = direction * (from + to) > 0;
                var slope = isCharging ? price / battery.Efficiency : (price - battery.Wear) * battery.Efficiency;
                var mwh = (to - from) * hours * (isCharging ? battery.Efficiency : 1 / battery.Efficiency);
                pieces.Add(new(slope, mwh, IsPurchase: direction > 0));
                from = to;
            }
        }

        return pieces;
    }
}
