using GridWorkers.Clearing.Lagrangian;
using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Runs <see cref="Swaps"/> and the <see cref="ConditionBound"/> on a second thread beside a tree, where many bids miss
/// their conditions. Both threads spend a fixed effort and share only after it, so the course of the search is the
/// same on every run and on any number of cores. A tree that closes the gap itself neither waits nor takes anything.
/// </summary>
internal sealed class ConditionSearch(SearchContext context, Choice[] allowed)
{
    /// <summary>A tree copes with fewer bids that miss their conditions.</summary>
    private const int ManyBids = 10;

    /// <summary>The bound takes a few KB for each part: a node, or an order at a node.</summary>
    private const int MaxParts = 30_000;

    private const int FirstSweeps = 500, FirstSteps = 600;

    // Large markets get fewer: a step costs about its parts, and a sweep its parts times its switches.
    private const double MaxStepWork = 5e6, MaxSweepWork = 2e9;

    /// <summary>The tree's effort before the thread starts, so that an easy market pays nothing for it.</summary>
    private const long HeadStart = 300_000;

    private const int PollMilliseconds = 20;

    private readonly Incumbent own = new(context.Problem.Market, null);
    private ConditionBound? bound;
    private int seed;

    public static bool Suits(SearchContext context, Choice[] allowed) =>
        context.Incumbent is { Best: { } best, IsGapClosed: false }
        && context.Problem is { Network.IsPlain: true, Forced.Count: 0 }
        && Swaps.LostSurpluses(context.Problem, allowed, best).Count() >= ManyBids
        && Parts(context.Problem) <= MaxParts;

    /// <summary>One round of the tree, and one beside it unless the tree's bound has become the lower.</summary>
    /// <param name="growth">The round's length, as a multiple of the first.</param>
    public void Explore(BranchAndBound tree, long effort, double growth)
    {
        var incumbent = context.Incumbent;
        bool IsOpen() => tree.Bound > incumbent.Welfare + incumbent.AllowedGap;

        var end = context.Effort + effort;
        tree.Explore(Math.Min(effort, HeadStart));
        if (!IsOpen() || bound?.Bound >= tree.Bound)
        {
            tree.Explore(end - context.Effort);
            return;
        }

        own.Update(incumbent.Best!);
        using var stop = new CancellationTokenSource();
        var beside = DedicatedThreads.Start(() => Improve(growth, new(double.PositiveInfinity, stop.Token)));
        var isNeeded = true;
        try
        {
            tree.Explore(end - context.Effort);
            isNeeded = IsOpen();
            while (isNeeded && Task.WaitAny([beside], PollMilliseconds) < 0)
            {
                context.Deadline.Check();
            }
        }
        finally
        {
            stop.Cancel();
            var proven = beside.GetAwaiter().GetResult();
            if (isNeeded)
            {
                incumbent.Update(own.Best!);
                incumbent.TightenBoundBeyondDoubt(proven);
            }
        }
    }

    private static double Parts(Problem problem) => problem.NodeCount + Enumerable.Range(0, problem.SwitchCount)
        .Sum(k => (double)problem.LegsOf(k).DistinctBy(leg => leg.Index).Count());

    /// <summary>Gives the bound.</summary>
    private double Improve(double growth, Deadline deadline)
    {
        var problem = context.Problem;
        var prices = new PriceBounds(problem);
        using var side = new SearchContext(problem, own, prices, own.Best!.Prices) { Deadline = deadline };
        var parts = Parts(problem);
        var sweeps = (int)(growth * Math.Min(FirstSweeps, MaxSweepWork / parts / problem.SwitchCount));
        var steps = (int)(growth * Math.Min(FirstSteps, MaxStepWork / parts));
        try
        {
            Swaps.Run(side, allowed, sweeps, seed++);
            Choice[] possible = [.. allowed];
            prices.Narrow(possible);
            bound ??= new(problem, possible, own.Best, prices.Low, prices.High);
            bound.Descend(steps, deadline);
            Swaps.Run(side, allowed, sweeps, seed++);
        }
        catch (DeadlineException)
        {
            // What it has found so far stands.
        }

        return bound?.Bound ?? double.PositiveInfinity;
    }
}
