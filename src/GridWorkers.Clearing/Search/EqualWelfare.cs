using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;
using GridWorkers.Clearing.Results;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Accepts rejected orders that are exactly at the money, where that keeps the welfare and trades more.
/// </summary>
internal static class EqualWelfare
{
    private const int MaxTries = 20;

    public static PricedTrade TradeMost(Problem problem, PricedTrade best, Deadline deadline)
    {
        var tied = Enumerable.Range(0, problem.SwitchCount)
            .Where(k => best.Trade.Ratio[k] == 0 && IsAtTheMoney(problem, best.Prices, k));
        try
        {
            foreach (var k in tied.Take(MaxTries))
            {
                var other = With(problem, best, k, deadline);
                if (other is not null && Sold(problem, other) > Sold(problem, best) + Tolerances.Tie)
                {
                    best = other;
                }
            }
        }
        catch (DeadlineException)
        {
            // What has been found is as good in welfare.
        }

        return best;
    }

    private static bool IsAtTheMoney(Problem problem, double[] prices, int k)
    {
        if (k < problem.Variants.Length)
        {
            return Math.Abs(problem.Variants[k].Surplus(prices)) < Tolerances.Price * problem.Variants[k].Volume;
        }

        var bid = problem.BidAt(k);
        var mw = problem.BidAt(k).StepwiseResponse(prices);
        return bid.IsPossible && Math.Abs(bid.Surplus(mw, prices)) < Tolerances.Price * mw.Sum();
    }

    private static PricedTrade? With(Problem problem, PricedTrade best, int added, Deadline deadline)
    {
        var choices = Array.ConvertAll(best.Trade.Ratio, ratio => ratio > 0 ? Choice.On : Choice.Off);
        var alternatives = added < problem.Variants.Length ? problem.Variants[added].Alternatives : [];
        if (problem.Forced.Overlaps(alternatives))
        {
            return null;
        }

        Array.ForEach(alternatives, alternative => choices[alternative] = Choice.Off);
        choices[added] = Choice.On;
        using var relaxation = new Relaxation(problem, best.Prices, best.Trade.Network);
        var least = best.Trade.Welfare - Tolerances.Welfare(best.Trade.Welfare);
        var relaxed = relaxation.Solve(choices, deadline, least);
        if (relaxed is not { Fractional: [] } || relaxed.Welfare <= least)
        {
            return null;
        }

        var (valid, _) = RegimeSearch.Run(problem, relaxation.TradeOf(relaxed), deadline);
        return valid is null ? null : Settlement.Settle(problem, valid);
    }

    private static double Sold(Problem problem, PricedTrade result) => new TradeTotals(problem, result).Sold.Sum();
}
