using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>The course of a search: a bound, a first valid result, and then the chosen strategy.</summary>
internal static class MarketSearch
{
    /// <summary>Leaves the best result on the scoreboard, if the market has any. False where the deadline cut it short.</summary>
    public static bool Run(Problem problem, Scoreboard score, IEnumerable<int> banned, Deadline deadline, Deadline lastResort)
    {
        var allowed = new Choice[problem.SwitchCount];
        foreach (var k in banned)
        {
            allowed[k] = Choice.Off;
        }

        var bounds = new PriceBounds(problem);
        bounds.Narrow(allowed);
        using var bench = new Workbench(problem, score, bounds, PriceGuess.Of(problem, allowed)) { Deadline = deadline };
        try
        {
            Search(bench, allowed);
            return true;
        }
        catch (DeadlineException)
        {
            bench.Deadline = lastResort;
            LeaveSomething(bench, allowed);
            return false;
        }
    }

    private static void Search(Workbench bench, Choice[] allowed)
    {
        var (score, options) = (bench.Score, bench.Problem.Market.Options);
        if (bench.Relaxation.Solve(allowed, bench.Deadline) is not { } root)
        {
            score.Prove(double.NegativeInfinity);
            return;
        }

        score.Prove(root.Welfare);
        score.Record("relaxation");
        bench.Focus(root.Solution.Dual);
        if (!Dive.Run(bench, [.. allowed]))
        {
            Dive.Run(bench, AllOff(allowed));
        }

        score.Record("first result");
        Reinsert(bench, allowed);
        if (options.CutStrategy == CutStrategy.Auto)
        {
            ExactSearch.Run(bench, allowed);
        }
        else if (!score.IsClosed)
        {
            CutLoop.Run(bench, allowed);
            Reinsert(bench, allowed);
        }
    }

    private static void Reinsert(Workbench bench, Choice[] allowed)
    {
        if (bench.Problem.Market.Options.Reinsertion && !bench.Score.IsClosed)
        {
            Reinsertion.Run(bench, allowed);
            bench.Score.Record("reinsertion");
        }
    }

    // Rejecting every block and complex order is valid in all but odd networks, and any prices give a bound.
    private static void LeaveSomething(Workbench bench, Choice[] allowed)
    {
        if (bench.Score.Best is null)
        {
            Dive.Run(bench, AllOff(allowed));
        }

        if (double.IsPositiveInfinity(bench.Score.Bound))
        {
            bench.Score.Prove(
                bench.Relaxation.Solve(allowed, bench.Deadline, cutoff: double.PositiveInfinity)?.Welfare ?? double.NegativeInfinity);
        }

        bench.Score.Record("stopped");
    }

    private static Choice[] AllOff(Choice[] allowed) => Array.ConvertAll(allowed, _ => Choice.Off);
}
