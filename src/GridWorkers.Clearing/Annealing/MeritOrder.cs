using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Annealing;

/// <summary>
/// One node's offers by rising price, each with the MW that are taken and left. A purchase is an offer to go without.
/// The first and the last have no end, so that any selection balances.
/// </summary>
internal sealed class MeritOrder
{
    private readonly double[] prices, taken, left;
    private int dearest, cheapest;

    /// <param name="prices">Rising.</param>
    public MeritOrder(double[] prices)
    {
        this.prices = prices;
        taken = new double[prices.Length];
        left = new double[prices.Length];
        taken[0] = double.PositiveInfinity;
        left[^1] = double.PositiveInfinity;
        cheapest = prices.Length - 1;
    }

    /// <summary>The price of the dearest offer that is taken.</summary>
    public double LastPrice => prices[dearest];

    /// <summary>The price of the cheapest offer that is left.</summary>
    public double NextPrice => prices[cheapest];

    public double Taken(int offer) => taken[offer];

    public double Left(int offer) => left[offer];

    public void Set(int offer, double takenMw, double leftMw)
    {
        taken[offer] = takenMw;
        left[offer] = leftMw;
        dearest = Math.Max(dearest, takenMw > 0 ? offer : 0);
        while (taken[dearest] <= Tolerances.Volume)
        {
            dearest--;
        }

        cheapest = leftMw > 0 ? Math.Min(cheapest, offer) : cheapest;
        while (left[cheapest] <= Tolerances.Volume)
        {
            cheapest++;
        }
    }

    /// <summary>Takes up to so many MW of the next offer, or returns some of the last. Gives the change.</summary>
    public double Take(double mw)
    {
        var offer = mw > 0 ? cheapest : dearest;
        var change = Math.Clamp(mw, -taken[offer], left[offer]);
        Set(offer, taken[offer] + change, left[offer] - change);
        return change;
    }
}
