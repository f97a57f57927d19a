using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// The <c>auto</c> strategy: a tree for each independent part of the market, in rounds of growing effort.
/// </summary>
/// <remarks>
/// Welfare is a sum over the parts, so: bound = incumbent's welfare + Σ what each part's tree leaves unproven.
/// </remarks>
internal static class ExactSearch
{
    /// <summary>
    /// About a second. The first round runs even within the allowed gap, since an exact optimum is often that near.
    /// </summary>
    private const long FirstEffort = 3_000_000;

    /// <summary>A tree that has cut off so many selections is held up by prices, and not by split orders.</summary>
    private const int ManyCuts = 10;

    public static void Run(SearchContext context, Choice[] allowed)
    {
        var incumbent = context.Incumbent;
        var parts = incumbent.Best is null ? [] : IndependentParts.Of(context.Problem, allowed);
        var whole = parts.Count > 1 ? null : new BranchAndBound(context, allowed, incumbent.Bound);
        var unproven = parts.ConvertAll(_ => incumbent.Bound - incumbent.Welfare);
        var hasManyConditions = whole is not null && ConditionSearch.Suits(context, allowed);
        var conditions = hasManyConditions ? new ConditionSearch(context, allowed) : null;
        var mayPrice = PricedRelaxation.Suits(context.Problem);
        var effort = FirstEffort;
        var maxRounds = context.Problem.Market.Options.MaxIterations ?? int.MaxValue;
        for (var round = 1; round <= maxRounds; round++, effort += effort / 2)
        {
            try
            {
                if (conditions is not null)
                {
                    conditions.Explore(whole!, effort, growth: (double)effort / FirstEffort);
                }
                else
                {
                    whole?.Explore(effort);
                }

                for (var part = 0; whole is null && part < parts.Count; part++)
                {
                    unproven[part] = unproven[part] > 0
                        ? Math.Min(unproven[part], SearchPart(context, allowed, parts[part], effort))
                        : 0;
                }
            }
            finally
            {
                incumbent.TightenBound(whole?.Bound ?? incumbent.Welfare + unproven.Sum());
                incumbent.Record("branching");
            }

            if (incumbent.IsGapClosed)
            {
                return;
            }

            if (mayPrice && whole?.Cuts >= ManyCuts && incumbent.Best is not null)
            {
                try
                {
                    PricedSearch.Run(context, allowed, maxRounds - round);
                    return;
                }
                catch (SolverException)
                {
                    // The plain tree's programs are better scaled, and it can go on from where it was.
                    mayPrice = false;
                }
            }
        }
    }

    // The other parts keep their best selection, so whatever the tree leaves unproven is this part's own.
    private static double SearchPart(SearchContext context, Choice[] allowed, List<int> part, long effort)
    {
        var tree = BranchAndBound.Within(context, allowed, part);
        var doubt = context.Incumbent.Doubt;
        tree.Explore(effort);

        // A part's cut is measured beside the others' present results, which says nothing of the whole.
        if (context.Incumbent.Doubt > doubt)
        {
            context.Incumbent.Doubt = double.PositiveInfinity;
        }

        return tree.IsDone ? 0 : tree.Bound - context.Incumbent.Welfare;
    }
}
