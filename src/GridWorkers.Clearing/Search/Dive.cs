using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;

namespace GridWorkers.Clearing.Search;

/// <summary>Finds a valid result quickly: it rejects what the relaxation splits or prices fail, a few orders at a time.</summary>
internal static class Dive
{
    /// <summary>Each round rejects one in this many of the orders at fault.</summary>
    private const int Rounds = 3;

    /// <summary>True where it found a result better than the best so far. It changes <paramref name="choices"/>.</summary>
    public static bool Run(Workbench bench, Choice[] choices)
    {
        var before = bench.Score.Welfare;
        while (Families.Propagate(bench.Problem, choices) && Faults(bench, choices) is { } faulty)
        {
            if (faulty.FindAll(k => choices[k] == Choice.Open) is not [_, ..] open)
            {
                break;
            }

            open.Take(1 + (open.Count / Rounds)).ToList().ForEach(k => choices[k] = Choice.Off);
        }

        return bench.Score.Welfare > before;
    }

    // The worst first. Null where the choices lead nowhere, or have given a valid result.
    private static List<int>? Faults(Workbench bench, Choice[] choices)
    {
        // Exact prices on slopes take many solves, which an order that clearly loses money is not worth.
        if (bench.Problem.Market.Slopes.Count > 0 && bench.Promising(choices, rough: true) is { Split: [] } draft
            && ClearLosers(bench.Problem, bench.Relaxation.TradeOf(draft)) is [_, ..] losers)
        {
            return losers;
        }

        return bench.Promising(choices) switch
        {
            null => null,
            { Split: [] } whole => bench.Fault(whole)?.Culprits,
            var relaxed => [.. relaxed.Split.OrderBy(k => relaxed.Ratio[k])],
        };
    }

    private static List<int> ClearLosers(Problem problem, Trade trade)
    {
        var ranges = problem.Curves.Zip(trade.Supply, (curve, mw) => curve.PricesFor(mw)).ToList();
        var (low, high) = (ranges.ConvertAll(range => range.Low), ranges.ConvertAll(range => range.High));
        return Requirement.Losers(Requirement.Of(problem, trade), order => order.Margin(low, high), Relaxation.RoughPrice);
    }
}
