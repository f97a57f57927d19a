using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>The course of a search: a bound, a first valid result, and then the chosen strategy.</summary>
/// <remarks>
/// <code>
/// incumbent's welfare ≤ best valid welfare ≤ bound ≤ welfare of the root relaxation
/// </code>
/// <see cref="Dive"/> and <see cref="Reinsertion"/> raise the left side, and the strategy works on both sides. It
/// ends when bound − welfare ≤ relativeGap·|welfare|.
/// </remarks>
internal static class MarketSearch
{
    /// <summary>The part of its time limit that a large flow-based market keeps for settling and the audit.</summary>
    private const double SettlingShare = 1.0 / 3;

    /// <summary>
    /// Leaves the best result in the incumbent, if the market has any. False where the deadline cut it short.
    /// </summary>
    public static bool Run(
        Problem problem, Incumbent incumbent, IEnumerable<int> banned, Deadline deadline, Deadline lastResort)
    {
        var allowed = new Choice[problem.SwitchCount];
        foreach (var k in banned)
        {
            allowed[k] = Choice.Off;
        }

        foreach (var k in problem.Forced)
        {
            allowed[k] = Choice.On;
        }

        var bounds = new PriceBounds(problem);
        if (!bounds.Narrow(allowed))
        {
            return true;
        }

        var guess = PriceGuess.Of(problem, allowed);
        using var context = new SearchContext(problem, incumbent, bounds, guess) { Deadline = deadline };
        try
        {
            if (problem.Network.Regions.HasManyLimits)
            {
                WarmStart.Run(context, allowed, guess);
            }

            Search(context, allowed);
            return true;
        }
        catch (DeadlineException)
        {
            context.Deadline = lastResort;
            FallBack(context, allowed);
            return false;
        }
    }

    private static void Search(SearchContext context, Choice[] allowed)
    {
        var incumbent = context.Incumbent;
        if (context.Relaxation.Solve(allowed, context.Deadline) is not { } root)
        {
            incumbent.TightenBound(double.NegativeInfinity);
            return;
        }

        incumbent.TightenBound(root.Welfare);
        incumbent.Record("relaxation");
        context.Recentre(root);
        if (!Dive.Run(context, [.. allowed]))
        {
            Dive.Run(context, AllOff(allowed));
        }

        incumbent.Record("first result");
        if (incumbent.Best is not null && context.Problem.Network.Regions.HasManyLimits)
        {
            var limit = context.Problem.Market.Options.TimeLimitSeconds;
            context.Deadline = context.Deadline.Earlier(SettlingShare * limit);
        }

        Reinsert(context, allowed);
        try
        {
            RunStrategy(context, allowed);
        }
        finally
        {
            incumbent.Doubt = Math.Min(incumbent.Doubt, root.Welfare);
        }

        if (incumbent.IsGapClosed && incumbent.IsBoundInDoubt)
        {
            PriceBranching.Run(context, allowed);
        }
    }

    private static void RunStrategy(SearchContext context, Choice[] allowed)
    {
        var incumbent = context.Incumbent;
        var isNamed = context.Problem.Market.Options.CutStrategy != CutStrategy.Auto;
        if (isNamed && !incumbent.IsGapClosed)
        {
            CutLoop.Run(context, allowed);
            Reinsert(context, allowed);
        }

        // A named strategy can cut off every valid selection, which must not pass for a market that has none.
        if (!isNamed || incumbent.Best is null)
        {
            ExactSearch.Run(context, allowed);
        }
    }

    private static void Reinsert(SearchContext context, Choice[] allowed)
    {
        if (context.Problem.Market.Options.Reinsertion && !context.Incumbent.IsGapClosed)
        {
            Reinsertion.Run(context, allowed);
            context.Incumbent.Record("reinsertion");
        }
    }

    // Rejecting every block and complex order is valid in all but odd networks, and any prices give a bound.
    private static void FallBack(SearchContext context, Choice[] allowed)
    {
        if (context.Incumbent.Best is null)
        {
            Dive.Run(context, AllOff(allowed));
        }

        if (double.IsPositiveInfinity(context.Incumbent.Bound))
        {
            var relaxed = context.Relaxation.Solve(allowed, context.Deadline, cutoff: double.PositiveInfinity);
            context.Incumbent.TightenBound(relaxed?.Welfare ?? double.NegativeInfinity);
        }

        context.Incumbent.Record("stopped");
    }

    private static Choice[] AllOff(Choice[] allowed) =>
        Array.ConvertAll(allowed, choice => choice == Choice.On ? Choice.On : Choice.Off);
}
