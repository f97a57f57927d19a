using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;
using GridWorkers.Clearing.Results;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>Accepts rejected orders that are exactly at the money, where that keeps the welfare and trades more.</summary>
internal static class EqualWelfare
{
    private const int MaxTries = 20;

    public static PricedTrade TradeMost(Problem problem, PricedTrade best, Deadline deadline)
    {
        var tied = Enumerable.Range(0, problem.SwitchCount).Where(k => best.Trade.Ratio[k] == 0 && IsAtTheMoney(problem, best.Prices, k));
        try
        {
            foreach (var k in tied.Take(MaxTries))
            {
                best = With(problem, best, k, deadline) is { } other && Sold(problem, other) > Sold(problem, best) + Tolerances.Tie
                    ? other
                    : best;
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
        if (k < problem.Lots.Length)
        {
            return Math.Abs(problem.Lots[k].Surplus(prices)) < Tolerances.Price * problem.Lots[k].Volume;
        }

        var (offer, mw) = (problem.OfferAt(k), problem.OfferAt(k).StepwiseAnswer(prices));
        return offer.IsPossible && Math.Abs(offer.Surplus(mw, prices)) < Tolerances.Price * mw.Sum();
    }

    private static PricedTrade? With(Problem problem, PricedTrade best, int added, Deadline deadline)
    {
        var choices = Array.ConvertAll(best.Trade.Ratio, ratio => ratio > 0 ? Choice.On : Choice.Off);
        Array.ForEach(added < problem.Lots.Length ? problem.Lots[added].Rivals : [], rival => choices[rival] = Choice.Off);
        choices[added] = Choice.On;
        using var relaxation = new Relaxation(problem, best.Prices);
        var least = best.Trade.Welfare - Tolerances.Welfare(best.Trade.Welfare);
        return relaxation.Solve(choices, deadline, least) is { Split: [] } relaxed && relaxed.Welfare > least
            && new PriceFinder(problem, relaxation.TradeOf(relaxed), deadline).Find() is { } valid
                ? Settlement.Settle(problem, valid)
                : null;
    }

    private static double Sold(Problem problem, PricedTrade result) => new Ledger(problem, result).Sold.Sum();
}
