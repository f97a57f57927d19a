using GridWorkers.Clearing.Annealing;
using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Improves the best result with the <see cref="Annealer"/>. That works on estimates, so its selection is cleared
/// exactly, and mended in a short and cool run where an order then misses its condition.
/// </summary>
internal static class Swaps
{
    private const int MaxAttempts = 6;

    /// <summary>A run that mends is so many times shorter and cooler.</summary>
    private const int Mending = 6;

    /// <summary>The first temperature, as a share of what an order that misses its condition would earn.</summary>
    private const double TemperatureShare = 0.1;

    public static void Run(SearchContext context, Choice[] allowed, int sweeps, int seed)
    {
        var best = context.Incumbent.Best!;
        var annealer = new Annealer(context.Problem, allowed, best.Prices, seed);
        var temperature = TemperatureShare * LostSurpluses(context.Problem, allowed, best).DefaultIfEmpty().Average();
        var selection = Array.ConvertAll(best.Trade.Ratio, ratio => ratio > 0);
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            var divisor = attempt == 0 ? 1 : Mending;
            selection = annealer.Run(selection, sweeps / divisor, temperature / divisor, context.Deadline) ?? selection;
            var exact = context.SolveAboveCutoff(Array.ConvertAll(selection, isOn => isOn ? Choice.On : Choice.Off));
            if (exact is not { Fractional: [] } || context.FindPricingFailure(exact) is not { } failure)
            {
                return;
            }

            failure.Violators.ForEach(annealer.Distrust);
        }
    }

    /// <summary>What each bid that its condition keeps out would earn at a result's prices.</summary>
    public static IEnumerable<double> LostSurpluses(Problem problem, Choice[] allowed, PricedTrade result)
    {
        for (var k = problem.Variants.Length; k < allowed.Length; k++)
        {
            if (allowed[k] != Choice.Off && result.Trade.Ratio[k] == 0)
            {
                var bid = problem.BidAt(k);
                var mw = bid.StepwiseResponse(result.Prices);
                if (bid.Surplus(mw, result.Prices) is > 0 and var surplus && bid.Slack(mw, result.Prices) < 0)
                {
                    yield return surplus;
                }
            }
        }
    }
}
