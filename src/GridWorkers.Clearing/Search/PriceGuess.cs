using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>Rough prices with no solver: the zones as one, and every allowed order taken wherever its own price is in the money.</summary>
internal static class PriceGuess
{
    private const int Halvings = 24;

    public static double[] Of(Problem problem, Choice[] allowed)
    {
        var extra = Enumerable.Range(0, allowed.Length).Where(k => allowed[k] != Choice.Off).SelectMany(k => k < problem.Lots.Length
            ? problem.Lots[k].Legs.Select(
                leg => (Node: leg.Index, problem.Lots[k].Block.Price, Mw: leg.Value / Math.Max(1, problem.Lots[k].Rivals.Length)))
            : problem.OfferAt(k).Steps.Select(step => (step.Node, step.Price, Mw: step.Sign * step.Size)))
            .ToLookup(order => order.Node % problem.PeriodCount);
        var prices = new double[problem.NodeCount];
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            int[] nodes = [.. Enumerable.Range(0, problem.Market.Zones.Count).Select(zone => (zone * problem.PeriodCount) + t)];
            var (orders, low, high) = (extra[t].ToArray(), problem.Market.Options.PriceMin, problem.Market.Options.PriceMax);
            for (var halving = 0; halving < Halvings; halving++)
            {
                var price = (low + high) / 2;
                var supply = nodes.Sum(node => problem.Curves[node].SupplyAbove(price));
                foreach (var order in orders)
                {
                    supply += order.Mw * (price - order.Price) > 0 ? order.Mw : 0;
                }

                (low, high) = supply > 0 ? (low, price) : (price, high);
            }

            Array.ForEach(nodes, node => prices[node] = (low + high) / 2);
        }

        return prices;
    }
}
