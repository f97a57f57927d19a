using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Results;

/// <summary>
/// Turns a settled trade back into the market's own terms. Rounding removes the solver's noise, and no more.
/// </summary>
internal static class ResultBuilder
{
    public static ClearingResult Build(
        Problem problem, PricedTrade settled, double bound, IReadOnlyList<Iteration> iterations)
    {
        var market = problem.Market;
        var trade = settled.Trade;
        var prices = Array.ConvertAll(settled.Prices, price => Round(price));
        var totals = new TradeTotals(problem, settled with { Prices = prices });
        var network = new NetworkResults(problem.Network, settled);
        double Money(double perHour) => Math.Round(perHour * market.Hours, 4) + 0.0;
        var welfare = Money(totals.Buyers + totals.Sellers + totals.Storage + totals.CongestionRent);
        var gap = Math.Max(0, bound - trade.Welfare);
        var open = gap > 100 * Tolerances.Welfare(trade.Welfare) ? gap : 0;
        var isOptimal = open <= market.Options.RelativeGap * Math.Abs(trade.Welfare);
        var status = isOptimal ? ClearingStatus.Optimal : ClearingStatus.Feasible;
        var nodes = Enumerable.Range(0, problem.ZoneNodeCount).Select(problem.ZoneAndPeriodOf).ToList();
        var variants = problem.Variants.Index().Where(variant => trade.Ratio[variant.Index] > 0).ToList();
        var bids = problem.Bids.Zip(trade.StepMw).Where(bid => bid.Second.Length > 0)
            .ToLookup(bid => bid.First.Order.IsScalable);
        Dictionary<string, double> StepsOf(bool scalable) => Ratios(
            bids[scalable].SelectMany(bid => bid.First.Steps.Zip(bid.Second, (step, mw) => (step.Id, mw / step.Size))));
        List<string> Active(bool scalable) => [.. bids[scalable].Select(bid => bid.First.Order.Id)];
        ZonePrice PriceAt(string zone, int t, int node) => new(zone, t, prices[node])
        {
            Unclipped = settled.Regime.Clipped.ContainsKey(node) ? Round(settled.Duals[node]) : null,
        };
        var blocks = variants.SelectMany(
            variant => variant.Item.Parts, (variant, part) => (part.Block.Id, trade.Ratio[variant.Index]));
        return new ClearingResult
        {
            Status = market.Options.Force is null ? status : ClearingStatus.Forced,
            Welfare = welfare,
            Bound = Math.Round(welfare + Money(open), 4),
            Gap = Money(open) / Math.Max(1, Math.Abs(welfare)),
            Network = market.Network,
            WelfareSplit = new(Money(totals.Buyers), Money(totals.Sellers), Money(totals.CongestionRent))
            {
                Storage = market.Storage.Count == 0 ? null : Money(totals.Storage),
            },
            TradedMwh = Money(totals.Sold.Sum()),
            Prices = [.. nodes.Select((at, node) => PriceAt(at.Zone, at.T, node))],
            Flows = network.LinkFlows(),
            LineFlows = network.LineFlows(),
            ShadowPrices = network.ShadowPrices(),
            Alphas = network.Alphas(),
            NetPositions =
            [
                .. nodes.Select((at, node) =>
                    new ZoneVolume(
                        at.Zone,
                        at.T,
                        Round(totals.Sold[node] - totals.Bought[node]),
                        Round(totals.Bought[node]),
                        Round(totals.Sold[node]))),
            ],
            Accepted = new(
                Ratios(market.Steps.Select(order => (order.Id, totals.RatioOf(order)))),
                Ratios(market.Slopes.Select(order => (order.Id, totals.RatioOf(order)))),
                Ratios(blocks),
                StepsOf(scalable: false),
                StepsOf(scalable: true)),
            Storage = network.Storage(),
            Active = new(Active(scalable: false), Active(scalable: true)),
            FlexiblePeriod = variants.Where(variant => variant.Item.Block.Type == BlockType.Flexible)
                .ToDictionary(variant => variant.Item.Block.Id, variant => nodes[variant.Item.Legs[0].Index].T),
            Orders = Explanations.Of(problem, settled with { Prices = prices }, isOptimal),
            Iterations = iterations,
        };
    }

    // Adding zero turns −0 into 0.
    public static double Round(double value, int digits = 6) => Math.Round(value, digits) + 0.0;

    private static Dictionary<string, double> Ratios(IEnumerable<(string Id, double Ratio)> orders)
    {
        const double Noise = 1e-10;
        var ratios = new Dictionary<string, double>();
        foreach (var (id, ratio) in orders)
        {
            if (ratio > Noise)
            {
                ratios[id] = ratio > 1 - Noise ? 1 : Math.Round(ratio, 12);
            }
        }

        return ratios;
    }
}
