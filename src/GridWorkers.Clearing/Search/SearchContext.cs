using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>What every part of the search works with.</summary>
internal sealed class SearchContext(Problem problem, Incumbent incumbent, PriceBounds bounds, double[] guess)
    : IDisposable
{
    private const double MaxGrowth = 4;

    // The named strategies need the relaxation to stay unfolded.
    private readonly bool mayRecentre =
        problem.Market.Slopes.Count > 0 && problem.Market.Options.CutStrategy == CutStrategy.Auto;
    private long earlierEffort;

    public Problem Problem => problem;

    public Incumbent Incumbent => incumbent;

    public required Deadline Deadline { get; set; }

    public PriceBounds Bounds => bounds;

    public Relaxation Relaxation { get; private set; } = new(problem, guess);

    /// <summary>See <see cref="Relaxation.Effort"/>.</summary>
    public long Effort => earlierEffort + Relaxation.Effort;

    /// <summary>A context for another thread. It shares only the problem, and starts from the best result.</summary>
    public SearchContext Fork(double[] prices)
    {
        var own = new Incumbent(problem.Market, null);
        own.Update(incumbent.Best!);
        return new(problem, own, new PriceBounds(problem), prices) { Deadline = Deadline };
    }

    /// <summary>Starts afresh with a relaxation that is small, and exact near a solution.</summary>
    public void Recentre(RelaxedSolution near)
    {
        // There, the way back to a good basis costs more than all the columns that it would shed.
        if (problem.Network.Regions.HasManyLimits)
        {
            return;
        }

        earlierEffort = Effort;
        Relaxation.Dispose();
        Relaxation = new(problem, near.Solution.Dual, near.Flows);
    }

    /// <summary>Null where these choices cannot beat the best result.</summary>
    public RelaxedSolution? SolveAboveCutoff(Choice[] choices, bool rough = false) =>
        Solve(choices, rough) is { } relaxed && relaxed.Welfare > incumbent.Cutoff ? relaxed : null;

    public RelaxedSolution? Solve(Choice[] choices, bool rough = false, IEnumerable<ColumnRange>? narrowed = null)
    {
        // Slopes gather tangents wherever a price has been, and most are never needed again.
        if (Relaxation is { Growth: > MaxGrowth, Last: { } last } && mayRecentre)
        {
            Recentre(last);
        }

        return Relaxation.Solve(choices, Deadline, incumbent.Cutoff, rough, narrowed);
    }

    /// <summary>
    /// Looks for prices for an optimum that splits nothing, and keeps it if it is the best so far. Null where it is
    /// valid.
    /// </summary>
    public PriceFinder? FindPricingFailure(RelaxedSolution relaxed)
    {
        var trade = Relaxation.TradeOf(relaxed);
        var failure = Price(trade);
        return failure is { IsUnsupported: true } ? NetworkRepair.Run(this, trade) ?? failure : failure;
    }

    /// <summary>Keeps a trade that is valid and the best so far. Null where it is valid.</summary>
    public PriceFinder? Price(Trade trade, bool trustDuals = false)
    {
        var (valid, finder) = RegimeSearch.Run(problem, trade, Deadline, trustDuals);
        if (valid is null)
        {
            return finder;
        }

        incumbent.Update(valid);
        return null;
    }

    /// <summary>Notes a selection that is cut off because its best volumes have no prices.</summary>
    public void NoteCut(double welfare)
    {
        if (!problem.BestVolumesDecide)
        {
            incumbent.Doubt = Math.Max(incumbent.Doubt, welfare);
        }
    }

    public void Dispose() => Relaxation.Dispose();
}
