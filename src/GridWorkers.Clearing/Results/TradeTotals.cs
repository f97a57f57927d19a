using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Results;

/// <summary>Adds up a trade order by order: volumes by zone and period, and money per hour by side.</summary>
internal sealed class TradeTotals
{
    private readonly double[] prices;
    private readonly (double Price, double Sell, double Buy)[] splits;
    private readonly Problem problem;
    private readonly double tariffs;

    public TradeTotals(Problem problem, PricedTrade result)
    {
        this.problem = problem;
        prices = result.Prices;
        var trade = result.Trade;
        Bought = new double[problem.ZoneNodeCount];
        Sold = new double[problem.ZoneNodeCount];
        splits = [.. problem.Curves.Select((curve, node) => SplitOf(curve, trade.Supply[node], prices[node]))];
        tariffs = problem.Network.Columns.Take(problem.Network.FlowColumnCount)
            .Zip(trade.Network, (column, mw) => column.Cost * mw)
            .Sum();
        foreach (var storage in problem.Network.Storage)
        {
            var discharged = trade.Network[storage.Discharging];
            var mw = discharged - trade.Network[storage.Charging];
            (mw > 0 ? Sold : Bought)[storage.Node] += Math.Abs(mw);
            Storage += (mw * prices[storage.Node]) - (discharged * storage.Order.Cost);
        }

        foreach (var (node, curve) in problem.Curves.Index())
        {
            var span = node < problem.ZoneNodeCount ? [node] : problem.Coarse[node - problem.ZoneNodeCount].Span;
            foreach (var order in curve.Orders)
            {
                var ratio = RatioOf(order, node);
                foreach (var period in span)
                {
                    Add(period, ratio * order.Q / span.Length, order.P0 + (ratio * (order.P1 - order.P0) / 2));
                }
            }
        }

        foreach (var (k, variant) in problem.Variants.Index())
        {
            foreach (var (block, legs) in variant.Parts)
            {
                Array.ForEach(legs, leg => Add(leg.Index, trade.Ratio[k] * leg.Value, block.Price));
            }
        }

        foreach (var (bid, mw) in problem.Bids.Zip(trade.StepMw).Where(bid => bid.Second.Length > 0))
        {
            for (var s = 0; s < mw.Length; s++)
            {
                Add(bid.Steps[s].Node, bid.Steps[s].Sign * mw[s], bid.Steps[s].Price);
            }

            Buyers -= bid.Order.Condition == Condition.Mp ? bid.FixedCost : 0;
            Sellers -= bid.Order.Condition == Condition.Mp ? 0 : bid.FixedCost;
        }
    }

    public double[] Bought { get; }

    public double[] Sold { get; }

    public double Buyers { get; private set; }

    public double Sellers { get; private set; }

    public double Storage { get; }

    public double CongestionRent => Bought.Select((mw, node) => prices[node] * (mw - Sold[node])).Sum() - tariffs;

    public double RatioOf(CurveOrder order) => order.Q == 0 ? 0 : RatioOf(order, problem.NodeOf(order));

    // On a steep slope, a volume that counts as none is a difference of price that does count.
    private static (double Price, double Sell, double Buy) SplitOf(Curve curve, double supply, double price)
    {
        var split = curve.Split(supply);
        var isOffASlope = Math.Abs(split.Price - price) > Tolerances.Tie
            && (curve.SlopesAfter(curve.Floor(price)) || curve.SlopesAfter(curve.Floor(Math.Min(price, split.Price))));
        return isOffASlope
            ? curve.Split(Math.Clamp(supply, curve.SupplyBelow(price), curve.SupplyAbove(price)))
            : split;
    }

    private double RatioOf(in CurveOrder order, int node)
    {
        var (price, sell, buy) = splits[node];
        if (order.P0 != order.P1)
        {
            return Math.Clamp((price - order.P0) / (order.P1 - order.P0), 0, 1);
        }

        if (order.P0 == price)
        {
            return order.Q > 0 ? sell : buy;
        }

        var isInTheMoney = (price > order.P0) == (order.Q > 0);
        return isInTheMoney ? 1 : 0;
    }

    private void Add(int node, double mw, double ownPrice)
    {
        (mw > 0 ? Sold : Bought)[node] += Math.Abs(mw);
        var surplus = mw * (prices[node] - ownPrice);
        if (mw > 0)
        {
            Sellers += surplus;
        }
        else
        {
            Buyers += surplus;
        }
    }
}
