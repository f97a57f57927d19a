using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Results;

/// <summary>Turns a settled trade back into the market's own terms. Rounding removes the solver's noise, and no more.</summary>
internal static class ResultBuilder
{
    public static ClearingResult Build(Problem problem, PricedTrade settled, double bound, IReadOnlyList<Iteration> iterations)
    {
        var (market, trade) = (problem.Market, settled.Trade);
        var prices = Array.ConvertAll(settled.Prices, Round);
        var ledger = new Ledger(problem, new(trade, prices));
        double Money(double perHour) => Math.Round(perHour * market.Hours, 4) + 0.0;
        var welfare = Money(ledger.Buyers + ledger.Sellers + ledger.CongestionRent);
        var open = Math.Max(0, bound - trade.Welfare) is var gap && gap > 100 * Tolerances.Welfare(trade.Welfare) ? gap : 0;
        var places = Enumerable.Range(0, problem.NodeCount).Select(problem.PlaceOf).ToList();
        var lots = problem.Lots.Index().Where(lot => trade.Ratio[lot.Index] > 0).ToList();
        var offers = problem.Offers.Zip(trade.StepMw).Where(offer => offer.Second.Length > 0)
            .ToLookup(offer => offer.First.Order.IsScalable);
        Dictionary<string, double> StepsOf(bool scalable) =>
            Ratios(offers[scalable].SelectMany(offer => offer.First.Steps.Zip(offer.Second, (step, mw) => (step.Id, mw / step.Size))));
        List<string> Active(bool scalable) => [.. offers[scalable].Select(offer => offer.First.Order.Id)];
        return new ClearingResult
        {
            Status = open <= market.Options.RelativeGap * Math.Abs(trade.Welfare) ? ClearingStatus.Optimal : ClearingStatus.Feasible,
            Welfare = welfare,
            Bound = Math.Round(welfare + Money(open), 4),
            Gap = Money(open) / Math.Max(1, Math.Abs(welfare)),
            Network = market.Network,
            WelfareSplit = new(Money(ledger.Buyers), Money(ledger.Sellers), Money(ledger.CongestionRent)),
            TradedMwh = Money(ledger.Sold.Sum()),
            Prices = [.. places.Select((place, node) => new ZonePrice(place.Zone, place.T, prices[node]))],
            Flows = [.. problem.Network.Links.Zip(trade.Network, (link, flow) => new ZoneFlow(link.From, link.To, link.T, Round(flow)))],
            NetPositions =
            [
                .. places.Select((place, node) =>
                    new ZoneVolume(
                        place.Zone,
                        place.T,
                        Round(ledger.Sold[node] - ledger.Bought[node]),
                        Round(ledger.Bought[node]),
                        Round(ledger.Sold[node]))),
            ],
            Accepted = new(
                Ratios(market.Steps.Select(order => (order.Id, ledger.RatioOf(order)))),
                Ratios(market.Slopes.Select(order => (order.Id, ledger.RatioOf(order)))),
                Ratios(lots.Select(lot => (lot.Item.Block.Id, trade.Ratio[lot.Index]))),
                StepsOf(scalable: false),
                StepsOf(scalable: true)),
            Active = new(Active(scalable: false), Active(scalable: true)),
            FlexiblePeriod = lots.Where(lot => lot.Item.Block.Type == BlockType.Flexible)
                .ToDictionary(lot => lot.Item.Block.Id, lot => places[lot.Item.Legs[0].Index].T),
            Orders = Explanations.Of(problem, new(trade, prices)),
            Iterations = iterations,
        };
    }

    // Adding zero turns −0 into 0.
    private static double Round(double value) => Math.Round(value, 6) + 0.0;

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
