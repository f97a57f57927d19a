using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>The <c>auto</c> strategy: a tree for each independent part of the market, in rounds of growing effort.</summary>
internal static class ExactSearch
{
    /// <summary>About a second. The first round runs even within the allowed gap, since an exact optimum is often that near.</summary>
    private const long FirstEffort = 3_000_000;

    public static void Run(Workbench bench, Choice[] allowed)
    {
        var score = bench.Score;
        var parts = score.Best is null ? [] : IndependentParts.Of(bench.Problem, allowed);
        var whole = parts.Count > 1 ? null : new Tree(bench, allowed, score.Bound);
        var unproven = parts.ConvertAll(_ => score.Bound - score.Welfare);
        var effort = FirstEffort;
        for (var round = 1; round <= (bench.Problem.Market.Options.MaxIterations ?? int.MaxValue); round++, effort += effort / 2)
        {
            try
            {
                whole?.Grow(effort);
                for (var part = 0; whole is null && part < parts.Count; part++)
                {
                    unproven[part] = unproven[part] > 0 ? Math.Min(unproven[part], SearchPart(bench, allowed, parts[part], effort)) : 0;
                }
            }
            finally
            {
                score.Prove(whole?.Bound ?? score.Welfare + unproven.Sum());
                score.Record("branching");
            }

            if (score.IsClosed)
            {
                return;
            }
        }
    }

    // The other parts keep their best selection, so whatever the tree leaves unproven is this part's own.
    private static double SearchPart(Workbench bench, Choice[] allowed, List<int> part, long effort)
    {
        var tree = Tree.Within(bench, allowed, part);
        tree.Grow(effort);
        return tree.IsDone ? 0 : tree.Bound - bench.Score.Welfare;
    }
}
