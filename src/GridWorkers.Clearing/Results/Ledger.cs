using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Results;

/// <summary>Adds up a trade order by order: volumes by node, and money per hour by side.</summary>
internal sealed class Ledger
{
    private readonly double[] prices;
    private readonly (double Price, double Sell, double Buy)[] splits;
    private readonly Problem problem;

    public Ledger(Problem problem, PricedTrade result)
    {
        (this.problem, prices, var trade) = (problem, result.Prices, result.Trade);
        (Bought, Sold) = (new double[problem.NodeCount], new double[problem.NodeCount]);
        splits = [.. problem.Curves.Select((curve, node) => curve.Split(trade.Supply[node]))];
        foreach (var (node, curve) in problem.Curves.Index())
        {
            foreach (var order in curve.Orders)
            {
                var ratio = RatioOf(order, node);
                Add(node, ratio * order.Q, order.P0 + (ratio * (order.P1 - order.P0) / 2));
            }
        }

        foreach (var (k, lot) in problem.Lots.Index())
        {
            Array.ForEach(lot.Legs, leg => Add(leg.Index, trade.Ratio[k] * leg.Value, lot.Block.Price));
        }

        foreach (var (offer, mw) in problem.Offers.Zip(trade.StepMw).Where(offer => offer.Second.Length > 0))
        {
            for (var s = 0; s < mw.Length; s++)
            {
                Add(offer.Steps[s].Node, offer.Steps[s].Sign * mw[s], offer.Steps[s].Price);
            }

            Sellers -= offer.FixedCost;
        }
    }

    public double[] Bought { get; }

    public double[] Sold { get; }

    public double Buyers { get; private set; }

    public double Sellers { get; private set; }

    public double CongestionRent => prices.Select((price, node) => price * (Bought[node] - Sold[node])).Sum();

    public double RatioOf(CurveOrder order) => order.Q == 0 ? 0 : RatioOf(order, problem.NodeOf(order.Zone, order.T));

    private double RatioOf(in CurveOrder order, int node)
    {
        var (price, sell, buy) = splits[node];
        return order.P0 != order.P1 ? Math.Clamp((price - order.P0) / (order.P1 - order.P0), 0, 1)
            : order.P0 == price ? order.Q > 0 ? sell : buy
            : (price > order.P0) == (order.Q > 0) ? 1 : 0;
    }

    private void Add(int node, double mw, double ownPrice)
    {
        (mw > 0 ? Sold : Bought)[node] += Math.Abs(mw);
        var surplus = mw * (prices[node] - ownPrice);
        (Sellers, Buyers) = mw > 0 ? (Sellers + surplus, Buyers) : (Sellers, Buyers + surplus);
    }
}
