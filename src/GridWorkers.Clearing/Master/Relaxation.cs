using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Master;

/// <summary>An optimum of the <see cref="Relaxation"/>.</summary>
/// <param name="Ratio">By switch.</param>
/// <param name="Fractional">The switches that are neither rejected nor properly accepted.</param>
internal sealed record RelaxedSolution(Solution Solution, double Welfare, double[] Ratio, List<int> Fractional)
{
    /// <summary>The value of each of the network's columns.</summary>
    public required double[] Flows { get; init; }

    /// <summary>The least welfare that is lost by turning a switch the other way.</summary>
    public double CostOfTurning(int @switch, double minimum) => Ratio[@switch] == 0
        ? Math.Max(0, Solution.ReducedCost[@switch]) * minimum
        : Math.Max(0, -Solution.ReducedCost[@switch]);
}

/// <summary>
/// Maximises welfare with no regard to paradoxes, and with open switches anywhere from 0 to 1. With every switch chosen
/// it gives the volumes of that selection. Its first columns are the switches.
/// </summary>
/// <remarks>
/// With u a switch, c and q its cost and MW at ratio 1, s a curve's net supply and C its convex cost:
/// <code>
/// minimise    Σ C(s) + Σ c·u
/// subject to  s + Σ q·u − net export = 0    at each node; the dual is its price
///             u ≤ Σ u of its parents        for a linked block
///             Σ u ≤ 1                       in each exclusive group
///             0 ≤ u ≤ 1, and the network's limits
/// </code>
/// <see cref="Tangents"/> stands in for C, and <see cref="ComplexBidColumns"/> adds the steps of complex bids. Both
/// generate columns from the duals until none would change the optimum.
/// </remarks>
internal sealed class Relaxation : IDisposable
{
    /// <summary>A bound loses almost nothing where a slope's price is this far off.</summary>
    public const double RoughPrice = 0.05;

    /// <summary>Up to this many nodes, a column costs less than another solve.</summary>
    private const int FewNodes = 500;

    /// <summary>A flow-based constraint with less room than this is likely to bind after a small change.</summary>
    private const double NearMw = 20;

    /// <summary>The worst few of a region's broken constraints mostly mend the others.</summary>
    private const int LimitsAtOnce = 4;

    private readonly HashSet<int> limits = [];
    private readonly List<NetworkRow> missingRamps;
    private readonly Problem problem;
    private readonly Tangents[] curves;
    private readonly ComplexBidColumns[] bids;
    private readonly Simplex simplex;
    private readonly int firstNetwork, firstSize;

    /// <param name="prices">Where prices are expected. A poor guess costs time, never the optimum.</param>
    /// <param name="flows">Likewise, the network's expected use.</param>
    public Relaxation(Problem problem, double[] prices, double[]? flows = null)
    {
        this.problem = problem;
        Program = problem.Balances(node => -problem.Curves[node].Below[0]);
        SwitchColumns.AddVariants(problem, Program);
        bids = Array.ConvertAll(problem.Bids, bid => new ComplexBidColumns(bid, Program, prices));
        Array.ForEach(bids, bid => bid.AddLimits());
        SwitchColumns.AddRelations(problem, Program);
        firstNetwork = problem.Network.AddTo(Program, withRamps: false);
        missingRamps = problem.Network.Rows.FindAll(row => row.RampInto > 0);

        // The named strategies copy the program, and so need all of it.
        var regions = problem.Network.Regions;
        var isLazy = problem.Market.Options.CutStrategy == CutStrategy.Auto;
        AddLimits(isLazy ? regions.Near(flows, NearMw) : Enumerable.Range(0, regions.Limits.Length));
        var reach = problem.NodeCount <= FewNodes ? 4 : 1;
        curves = [.. problem.Curves.Select((curve, node) => new Tangents(curve, Program, node, prices[node], reach))];
        firstSize = Program.ColumnCount;
        simplex = new Simplex(Program);
        WelfareAtNoCost = problem.Curves.Sum(curve => curve.ValueOfAllBids);
    }

    public LinearProgram Program { get; }

    /// <summary>Welfare is this less the program's cost.</summary>
    public double WelfareAtNoCost { get; }

    /// <summary>Its columns now, as a multiple of those that it began with.</summary>
    public double Growth => (double)Program.ColumnCount / firstSize;

    public RelaxedSolution? Last { get; private set; }

    /// <summary>
    /// A measure of the time spent that is the same on every machine: the program's size, summed over its solves.
    /// </summary>
    public long Effort { get; private set; }

    /// <summary>
    /// A bound for these choices; exact if it splits nothing and is above <paramref name="cutoff"/>. Null where nothing
    /// balances.
    /// </summary>
    /// <param name="rough">Leaves the prices on slopes as they are for a bound, even where nothing is split.</param>
    /// <param name="narrowed">Narrower bounds on some of the network's columns.</param>
    public RelaxedSolution? Solve(
        Choice[] choices,
        Deadline deadline,
        double cutoff = double.NegativeInfinity,
        bool rough = false,
        IEnumerable<ColumnRange>? narrowed = null)
    {
        Choose(choices, narrowed);
        while (true)
        {
            Effort += Program.ColumnCount + Program.RowCount;
            if (simplex.Solve(deadline) is not { } solution)
            {
                if (Unfold(choices, null))
                {
                    continue;
                }

                return null;
            }

            if (Leaks(solution) && simplex.BeStrict())
            {
                continue;
            }

            var relaxed = Last = Read(solution, choices);
            var unfolded = Unfold(choices, solution.Dual);
            if (!unfolded && relaxed.Welfare <= cutoff)
            {
                return relaxed;
            }

            var isBoundOnly = rough || relaxed.Fractional.Count > 0 || unfolded;
            var refined = AddBrokenLimits(relaxed.Flows);
            foreach (var curve in curves)
            {
                refined |= curve.Refine(solution, isBoundOnly ? RoughPrice : 0);
            }

            if (!unfolded && !refined)
            {
                return relaxed;
            }
        }
    }

    /// <summary>One solve and one refinement at fixed ratios, and the prices. Null where nothing balances.</summary>
    /// <param name="window">Only ramps within runs of so many periods hold, so that the runs stay apart.</param>
    public double[]? Approach(Choice[] choices, double[] ratios, int window, Deadline deadline)
    {
        AddRamps(ramp => ramp.RampInto % window != 0);
        foreach (var (k, ratio) in ratios.Index())
        {
            Program.Bound(k, ratio, ratio);
        }

        if (simplex.Solve(deadline) is not { } solution)
        {
            return null;
        }

        Unfold(choices, solution.Dual);
        AddBrokenLimits(FlowsOf(solution));
        Array.ForEach(curves, curve => curve.Refine(solution, RoughPrice));
        return solution.Dual;
    }

    public void Choose(Choice[] choices, IEnumerable<ColumnRange>? narrowed = null)
    {
        AddRamps(_ => true);
        foreach (var (index, column) in problem.Network.Columns.Index())
        {
            Program.Bound(firstNetwork + index, column.Low, column.High);
        }

        foreach (var (column, low, high) in narrowed ?? [])
        {
            Program.Bound(firstNetwork + column, low, high);
        }

        SwitchColumns.Choose(problem, Program, choices);
    }

    /// <summary>
    /// See <see cref="ComplexBidColumns.Unfold"/>. With all steps unfolded, the program's optimum is a bound as it
    /// stands.
    /// </summary>
    public bool Unfold(Choice[] choices, double[]? prices)
    {
        var any = false;
        for (var bid = 0; bid < bids.Length; bid++)
        {
            any |= choices[problem.Variants.Length + bid] != Choice.Off && bids[bid].Unfold(prices);
        }

        return any;
    }

    /// <summary>The volumes of the latest optimum, which must split nothing.</summary>
    public Trade TradeOf(RelaxedSolution relaxed)
    {
        var value = relaxed.Solution.Value;
        return new Trade(
            Array.ConvertAll(curves, curve => curve.Supply(value)),
            relaxed.Ratio,
            [.. bids.Select((bid, k) => relaxed.Ratio[problem.Variants.Length + k] > 0 ? bid.StepMw(value) : [])],
            relaxed.Flows,
            relaxed.Welfare,
            relaxed.Solution.Dual[..problem.NodeCount]);
    }

    public void Dispose() => simplex.Dispose();

    private double[] FlowsOf(Solution solution) =>
        solution.Value[firstNetwork..(firstNetwork + problem.Network.ColumnCount)];

    private void AddRamps(Predicate<NetworkRow> isDue)
    {
        missingRamps.FindAll(isDue).ForEach(ramp => ramp.AddTo(Program, firstNetwork));
        missingRamps.RemoveAll(isDue);
    }

    private void AddLimits(IEnumerable<int> added)
    {
        foreach (var limit in added.Where(limits.Add))
        {
            problem.Network.Regions.Limits[limit].Row.AddTo(Program, firstNetwork);
        }
    }

    private bool AddBrokenLimits(double[] flows)
    {
        var regions = problem.Network.Regions;
        var before = limits.Count;
        AddLimits(regions.Broken(flows)
            .Where(broken => !limits.Contains(broken.Limit))
            .GroupBy(broken => (regions.Limits[broken.Limit].Region, regions.Limits[broken.Limit].Limit.T))
            .SelectMany(region => region.OrderByDescending(broken => broken.Mw).Take(LimitsAtOnce))
            .Select(broken => broken.Limit)
            .ToList());
        return limits.Count > before;
    }

    // The solver's tolerance on a switch is real volume where the order is huge.
    private bool Leaks(Solution solution) => Enumerable.Range(0, problem.SwitchCount).Any(k =>
        new ColumnRange(k, Program.Low[k], Program.High[k]).DistanceFrom(solution.Value) * problem.VolumeOf(k)
        > Tolerances.Volume);

    private RelaxedSolution Read(Solution solution, Choice[] choices)
    {
        var ratio = SwitchColumns.Ratios(problem, Program, solution);
        for (var k = problem.Variants.Length; k < ratio.Length; k++)
        {
            if (choices[k] != Choice.Off && problem.BidAt(k).IsFreeOfCharge)
            {
                // The switch is then a mere ceiling on the steps, and may as well be 1, or 0 where they are idle.
                ratio[k] = bids[k - problem.Variants.Length].StepMw(solution.Value).Sum() > Tolerances.Volume ? 1 : 0;
            }
        }

        var fractional = SwitchColumns.Fractional(problem, ratio);
        return new(solution, WelfareAtNoCost - solution.Objective, ratio, fractional) { Flows = FlowsOf(solution) };
    }
}
