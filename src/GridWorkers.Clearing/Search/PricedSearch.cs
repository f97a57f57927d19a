using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// One tree over the <see cref="PricedRelaxation"/>, on two threads. They share branches and results only after a
/// fixed effort each, so the course of the search is the same on every run and on any number of cores.
/// </summary>
internal static class PricedSearch
{
    private const int Threads = 2;

    /// <summary>About a twentieth of a second.</summary>
    private const long EffortBetweenDeals = 150_000;

    private const int DealsInRound = 40;

    public static void Run(SearchContext context, Choice[] allowed, int maxRounds)
    {
        var incumbent = context.Incumbent;
        if (context.Relaxation.Solve(allowed, context.Deadline) is not { } root)
        {
            return;
        }

        var prices = root.Solution.Dual;
        var gap = root.Welfare - incumbent.Welfare;
        var workers = new List<Worker>();
        try
        {
            for (var thread = 0; thread < Threads; thread++)
            {
                var own = context.Fork(prices);
                var priced = new PricedRelaxation(context.Problem, prices, gap);
                var bound = thread == 0 ? root.Welfare : double.NegativeInfinity;
                workers.Add(new(own, priced, new BranchAndBound(own, allowed, bound, priced)));
            }

            for (var round = 0; round < maxRounds && !incumbent.IsGapClosed; round++)
            {
                RunRound(incumbent, workers);
            }
        }
        finally
        {
            workers.ForEach(worker => worker.Dispose());
        }
    }

    private static void RunRound(Incumbent incumbent, List<Worker> workers)
    {
        try
        {
            for (var deal = 0; deal < DealsInRound && workers.Exists(worker => !worker.Tree.IsDone); deal++)
            {
                DedicatedThreads.Map(workers.Count, thread => workers[thread].Explore());
                Gather(incumbent, workers);
                workers.ForEach(worker => worker.Context.Incumbent.Update(incumbent.Best!));
                BranchAndBound.Deal([.. workers.Select(worker => worker.Tree)]);
            }
        }
        finally
        {
            Gather(incumbent, workers);
            incumbent.Record("branching");
        }
    }

    private static void Gather(Incumbent incumbent, List<Worker> workers)
    {
        foreach (var own in workers.Select(worker => worker.Context.Incumbent))
        {
            incumbent.Update(own.Best!);
            incumbent.Doubt = Math.Max(incumbent.Doubt, own.Doubt);
        }

        incumbent.TightenBound(workers.Max(worker => worker.Tree.Bound));
    }

    private sealed record Worker(SearchContext Context, PricedRelaxation Priced, BranchAndBound Tree) : IDisposable
    {
        public Worker Explore()
        {
            Tree.Explore(EffortBetweenDeals);
            return this;
        }

        public void Dispose()
        {
            Context.Dispose();
            Priced.Dispose();
        }
    }
}
