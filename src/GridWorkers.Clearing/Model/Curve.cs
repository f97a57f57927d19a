namespace GridWorkers.Clearing.Model;

/// <summary>
/// The steps and slopes of one zone and period, merged: net supply as a rising function of price. It jumps at a breakpoint
/// that has steps, and is straight between breakpoints. The price limits are the first and last of them.
/// </summary>
internal sealed class Curve
{
    public Curve(CurveOrder[] orders, double priceMin, double priceMax)
    {
        // One order of summation, whatever the order of the rows.
        Array.Sort(orders, (a, b) => a.P0 != b.P0 ? a.P0.CompareTo(b.P0) : a.P1 != b.P1 ? a.P1.CompareTo(b.P1) : a.Q.CompareTo(b.Q));
        (Orders, Price) = (orders, Breakpoints(orders, priceMin, priceMax));
        (Sell, Buy, Below, Above) =
            (new double[Price.Length], new double[Price.Length], new double[Price.Length], new double[Price.Length]);
        var (rate, open, supply) = (new double[Price.Length], new int[Price.Length], 0.0);
        foreach (var order in orders)
        {
            var from = Array.BinarySearch(Price, Math.Min(order.P0, order.P1));
            if (order.P0 == order.P1)
            {
                (order.Q > 0 ? Sell : Buy)[from] += Math.Abs(order.Q);
            }
            else
            {
                var (to, slope) = (Array.BinarySearch(Price, Math.Max(order.P0, order.P1)), order.Q / (order.P1 - order.P0));
                (rate[from], rate[to], open[from], open[to]) = (rate[from] + slope, rate[to] - slope, open[from] + 1, open[to] - 1);
            }

            supply += Math.Min(order.Q, 0);
            ValueOfAllBids -= Math.Min(order.Q, 0) * (order.P0 + order.P1) / 2;
        }

        var (running, slopes) = (0.0, 0);
        for (var k = 0; k < Price.Length; k++)
        {
            Below[k] = supply += k == 0 ? 0 : running * (Price[k] - Price[k - 1]);
            Above[k] = supply += Sell[k] + Buy[k];
            running = (slopes += open[k]) == 0 ? 0 : Math.Max(0, running + rate[k]);
        }
    }

    public CurveOrder[] Orders { get; }

    public double[] Price { get; }

    /// <summary>The volume of the sell steps at each breakpoint.</summary>
    public double[] Sell { get; }

    public double[] Buy { get; }

    /// <summary>Net supply just below each breakpoint.</summary>
    public double[] Below { get; }

    public double[] Above { get; }

    /// <summary>The welfare at the least net supply, where every bid and no offer is accepted.</summary>
    public double ValueOfAllBids { get; }

    /// <summary>The last breakpoint at or below a price, or the first.</summary>
    public int Floor(double price) => Array.BinarySearch(Price, price) is var at && at >= 0 ? at : Math.Max(0, ~at - 1);

    public bool SlopesAfter(int k) => k + 1 < Price.Length && Below[k + 1] > Above[k];

    public double SupplyAbove(double price) => price < Price[0] ? Below[0] : Between(Floor(price), price);

    public double SupplyBelow(double price) => Floor(price) is var k && price <= Price[k] ? Below[k] : Between(k, price);

    /// <summary>The lowest price within the limits at which net supply can reach <paramref name="supply"/>.</summary>
    public double Lowest(double supply)
    {
        var k = CountBelow(Above, supply, orEqual: false);
        return k == Price.Length ? Price[^1] : k == 0 || Below[k] <= supply ? Price[k] : PriceBetween(k - 1, supply);
    }

    /// <summary>The highest price within the limits at which net supply need not exceed <paramref name="supply"/>.</summary>
    public double Highest(double supply)
    {
        var k = CountBelow(Below, supply, orEqual: true) - 1;
        return k < 0 ? Price[0] : k + 1 == Price.Length || Above[k] >= supply ? Price[k] : PriceBetween(k, supply);
    }

    /// <summary>The prices at which net supply comes within <paramref name="room"/> of <paramref name="supply"/>.</summary>
    public (double Low, double High) PricesFor(double supply, double room = Tolerances.Volume) =>
        (Lowest(supply - room), Highest(supply + room));

    /// <summary>Mean net supply over a range of prices: where the tangents at its ends cross.</summary>
    public double MeanSupply(double from, double to)
    {
        var (start, excess) = (SupplyAbove(from), 0.0);
        for (var k = Floor(from); k + 1 < Price.Length && Price[k] < to; k++)
        {
            var (left, right) = (Math.Max(from, Price[k]), Math.Min(to, Price[k + 1]));
            excess += (Between(k, (left + right) / 2) - start) * ((right - left) / (to - from));
        }

        return start + excess;
    }

    /// <summary>A price that gives this net supply, and the accepted shares of the steps at it. They trade as much as they can.</summary>
    public (double Price, double Sell, double Buy) Split(double supply)
    {
        var price = Lowest(supply);
        if (Floor(price) is var k && Price[k] != price)
        {
            return (price, 0, 0);
        }

        var rise = Math.Clamp(supply - Below[k], 0, Sell[k] + Buy[k]);
        return (price, Sell[k] > 0 ? Math.Min(1, rise / Sell[k]) : 0, Buy[k] > 0 ? Math.Clamp(1 - ((rise - Sell[k]) / Buy[k]), 0, 1) : 0);
    }

    private static double[] Breakpoints(CurveOrder[] orders, double priceMin, double priceMax)
    {
        var (prices, count) = (new double[(2 * orders.Length) + 2], 2);
        (prices[0], prices[1]) = (priceMin, priceMax);
        foreach (var order in orders)
        {
            prices[count] = order.P0;
            count += order.P0 == prices[count - 1] ? 0 : 1;
            prices[count] = order.P1;
            count += order.P1 == order.P0 ? 0 : 1;
        }

        Array.Sort(prices, 0, count);
        var kept = 1;
        for (var k = 1; k < count; k++)
        {
            prices[kept] = prices[k];
            kept += prices[k] == prices[kept - 1] ? 0 : 1;
        }

        return prices[..kept];
    }

    private static int CountBelow(double[] rising, double value, bool orEqual)
    {
        var (low, high) = (0, rising.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = rising[middle] < value || (orEqual && rising[middle] == value) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private double Between(int k, double price) =>
        SlopesAfter(k) ? Above[k] + ((Below[k + 1] - Above[k]) * ((price - Price[k]) / (Price[k + 1] - Price[k]))) : Above[k];

    private double PriceBetween(int k, double supply) =>
        Math.Min(Price[k + 1], Price[k] + ((Price[k + 1] - Price[k]) * ((supply - Above[k]) / (Below[k + 1] - Above[k]))));
}
