using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>Tries paradoxically rejected complex orders, then blocks, again. Accepted orders may give way to them.</summary>
internal static class Reinsertion
{
    public static void Run(Workbench bench, Choice[] allowed)
    {
        var (problem, attempts) = (bench.Problem, bench.Problem.Market.Options.MaxReinsertions);
        for (var improved = true; improved && bench.Score.Best is not null;)
        {
            improved = false;
            foreach (var k in Candidates(problem, bench.Score.Best, allowed))
            {
                if (bench.Score.Best.Trade.Ratio[k] == 0 && Gain(problem, bench.Score.Best, k) > 0)
                {
                    if (attempts-- <= 0 || bench.Score.IsClosed)
                    {
                        return;
                    }

                    improved |= Dive.Run(bench, With(problem, bench.Score.Best.Trade, allowed, k));
                }
            }
        }
    }

    /// <summary>What a rejected order would add to welfare if prices stayed; 0 where it would miss its condition.</summary>
    public static double Gain(Problem problem, PricedTrade result, int k)
    {
        if (k >= problem.Lots.Length)
        {
            var (offer, mw) = (problem.OfferAt(k), problem.OfferAt(k).StepwiseAnswer(result.Prices));
            return offer.Slack(mw, result.Prices) >= 0 ? offer.Surplus(mw, result.Prices) : 0;
        }

        var (lot, ratio) = (problem.Lots[k], result.Trade.Ratio);
        return lot.Parents?.All(parent => ratio[parent] == 0) == true
            ? 0
            : FamilySurplus(problem, k, result.Prices) - lot.Rivals.Sum(
                rival => ratio[rival] > 0 ? FamilySurplus(problem, rival, result.Prices) : 0);
    }

    private static double FamilySurplus(Problem problem, int lot, double[] prices) =>
        problem.Lots[lot].Surplus(prices) + problem.Lots[lot].Children.Sum(child => Math.Max(0, FamilySurplus(problem, child, prices)));

    private static List<int> Candidates(Problem problem, PricedTrade result, Choice[] allowed) =>
    [
        .. Enumerable.Range(0, problem.SwitchCount)
            .Where(k => allowed[k] != Choice.Off && result.Trade.Ratio[k] == 0)
            .Select(k => (Switch: k, Gain: Gain(problem, result, k)))
            .Where(order => order.Gain > Tolerances.Price)
            .OrderBy(order => order.Switch < problem.Lots.Length)
            .ThenByDescending(order => order.Gain)
            .Select(order => order.Switch),
    ];

    private static Choice[] With(Problem problem, Trade trade, Choice[] allowed, int added)
    {
        Choice[] choices = [.. trade.Ratio.Select((ratio, k) =>
            ratio > 0 || (k < problem.Lots.Length && problem.Lots[k] is { Minimum: 0, Rivals: [] }) ? allowed[k] : Choice.Off)];
        var family = new Stack<int>(added < problem.Lots.Length ? problem.Lots[added].Children : []);
        while (family.TryPop(out var child))
        {
            choices[child] = allowed[child];
            Array.ForEach(problem.Lots[child].Children, family.Push);
        }

        choices[added] = Choice.On;
        return choices;
    }
}
