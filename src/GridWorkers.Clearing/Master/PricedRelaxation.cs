using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Master;

/// <summary>
/// The master problem of a market of blocks, in which a chosen block must also earn its price. Where blocks are large
/// beside the curves, <see cref="Relaxation"/> has countless selections that all fail on the same block; here that
/// block lowers the bound as soon as it is chosen.
/// </summary>
/// <remarks>
/// With each curve as <see cref="CurvePoints"/>, and f what a block and its descendants pass on to its parent:
/// <code>
/// chosen:    surplus(π) + Σ f of its children ≥ f ≥ 0
/// any:       f ≤ its ratio × the most that it could be
/// </code>
/// A shortfall is allowed at a high cost, so that the program has duals from which to find the points that mend it.
/// </remarks>
internal sealed class PricedRelaxation : IDisposable
{
    /// <summary>A bound that is only branched on may be this share of its lead over the cutoff too high.</summary>
    private const double RoughShare = 0.03;

    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly CurvePoints[] curves;
    private readonly Simplex simplex;
    private readonly int?[] passedOn;

    /// <summary>For each block whose condition has a row: a column that frees it of that row at no cost.</summary>
    private readonly Dictionary<int, int> waivers = [];

    private readonly int firstNetwork;
    private readonly double welfareAtOrigins, shortfallCost;

    /// <param name="prices">The duals of the <see cref="Relaxation"/> with nothing chosen.</param>
    /// <param name="gap">By how much that optimum is above the best result.</param>
    public PricedRelaxation(Problem problem, double[] prices, double gap)
    {
        this.problem = problem;
        shortfallCost = gap;
        var corners = Array.ConvertAll(problem.Curves, CurvePoint.CornersOf);
        CurvePoint[] origins =
        [
            .. problem.Curves.Select((curve, node) =>
                CurvePoint.At(curve, corners[node], problem.Clip(prices[node]), prices[node])),
        ];
        program = problem.Balances(node => -origins[node].Supply);
        SwitchColumns.AddVariants(problem, program);
        SwitchColumns.AddRelations(problem, program);
        firstNetwork = problem.Network.AddTo(program);
        curves =
        [
            .. origins.Select((origin, node) =>
                new CurvePoints(program, node, origin, Within(corners[node], origin, prices[node], gap))),
        ];
        passedOn = AddSupport();
        welfareAtOrigins = problem.Curves.Zip(origins, (curve, origin) => curve.ValueOfAllBids - origin.Cost).Sum();
        simplex = new Simplex(program);
    }

    /// <inheritdoc cref="Relaxation.Effort"/>
    public long Effort { get; private set; }

    public static bool Suits(Problem problem) => problem is { Bids: [], Forced.Count: 0 }
        && !problem.Network.CanNeedClipping
        && problem.Variants.All(variant => variant is { Minimum: > 0, Volume: > 0 });

    /// <summary>A bound on the valid results of these choices that are better than the best one was.</summary>
    /// <param name="narrowed">Ranges that <see cref="SplitCurve"/> gave.</param>
    public RelaxedSolution? Solve(Choice[] choices, ColumnRange[] narrowed, Deadline deadline, double cutoff)
    {
        Choose(choices, narrowed);
        while (true)
        {
            Effort += program.ColumnCount + program.RowCount;
            if (simplex.Solve(deadline) is not { } solution)
            {
                return null;
            }

            var best = Array.ConvertAll(curves, curve => curve.Best(solution.Dual));
            var gain = best.Sum(point => point.Gain);
            var relaxed = Read(solution, welfareAtOrigins - solution.Objective + gain);
            if (relaxed.Welfare <= cutoff)
            {
                return relaxed;
            }

            var lead = relaxed.Welfare - cutoff;
            var allowed = relaxed.Fractional is [] ? Tolerances.Welfare(cutoff) : RoughShare * lead;
            var grew = AddBrokenConditions(choices, solution);
            for (var node = 0; node < curves.Length && gain > allowed; node++)
            {
                grew |= best[node].Gain > allowed / curves.Length && curves[node].Add(best[node].Point);
            }

            if (!grew)
            {
                return relaxed;
            }
        }
    }

    /// <summary>Two halves of the curve whose mixed price the latest optimum owes most to, if there is one.</summary>
    public (ColumnRange Below, ColumnRange Above)? SplitCurve(RelaxedSolution relaxed)
    {
        var solution = relaxed.Solution;
        var (curve, worth) = curves
            .Select((each, node) => (Curve: each, Worth: each.WorthOfMixing(solution, problem.Curves[node])))
            .MaxBy(each => each.Worth);
        return worth > Tolerances.Welfare(relaxed.Welfare) ? curve.Split(solution) : null;
    }

    /// <summary>The open block that an optimum accepts at the largest loss, if there is one.</summary>
    public int? WorstLoser(RelaxedSolution relaxed, Choice[] choices)
    {
        var prices = Array.ConvertAll(curves, curve => relaxed.Solution.Value[curve.PriceColumn]);
        var family = new double[choices.Length];
        (int Block, double Loss)? worst = null;
        foreach (var k in problem.ChildrenFirst.Where(k => relaxed.Ratio[k] > 0))
        {
            var variant = problem.Variants[k];
            family[k] = (relaxed.Ratio[k] * variant.Surplus(prices)) + variant.Supporters.Sum(child => family[child]);
            if (choices[k] == Choice.Open && -family[k] > (worst?.Loss ?? Tolerances.Tie * variant.Volume))
            {
                worst = (k, -family[k]);
            }
        }

        return worst?.Block;
    }

    public void Dispose() => simplex.Dispose();

    // A result loses at least as much against the relaxation as one curve does by leaving its dual price.
    private static CurvePoint[] Within(CurvePoint[] corners, CurvePoint origin, double price, double gap)
    {
        bool IsNear(CurvePoint corner) => origin.SurplusAt(price) - corner.SurplusAt(price) <= gap;
        var first = Array.FindLastIndex(corners, corner => corner.Supply < origin.Supply && !IsNear(corner));
        var last = Array.FindIndex(corners, corner => corner.Supply > origin.Supply && !IsNear(corner));
        return corners[Math.Max(0, first)..(last < 0 ? corners.Length : last + 1)];
    }

    // The column f of each linked block, per MWh.
    private int?[] AddSupport()
    {
        var low = Array.ConvertAll(curves, curve => program.Low[curve.PriceColumn]);
        var high = Array.ConvertAll(curves, curve => program.High[curve.PriceColumn]);
        var most = new double[problem.Variants.Length];
        var columns = new int?[problem.Variants.Length];
        foreach (var k in problem.ChildrenFirst)
        {
            var variant = problem.Variants[k];
            most[k] = Math.Max(0, variant.BestSurplus(low, high) + variant.Supporters.Sum(child => most[child]));
            if (variant.Parents is [var parent, ..])
            {
                var column = program.AddColumn(0, 0, Infinity);
                var ceiling = most[k] / variant.Volume / problem.MinimumOf(parent);
                program.AddRow(-Infinity, 0, new(column, 1), new(k, -ceiling));
                columns[k] = column;
            }
        }

        return columns;
    }

    private void Choose(Choice[] choices, ColumnRange[] narrowed)
    {
        foreach (var (node, curve) in curves.Index())
        {
            curve.Narrow(narrowed.Where(range => range.Column == node));
        }

        SwitchColumns.Choose(problem, program, choices);
        foreach (var (k, waiver) in waivers)
        {
            program.High[waiver] = choices[k] == Choice.On ? 0 : Infinity;
        }
    }

    private bool AddBrokenConditions(Choice[] choices, Solution solution)
    {
        var before = program.RowCount;
        for (var k = 0; k < choices.Length; k++)
        {
            if (choices[k] != Choice.On || waivers.ContainsKey(k))
            {
                continue;
            }

            var (terms, need) = ConditionOf(k);
            if (terms.Sum(term => term.Value * solution.Value[term.Index]) < need)
            {
                var row = program.AddRow(need, Infinity, terms);
                program.AddColumn(shortfallCost, 0, Infinity, new Term(row, 1));
                waivers[k] = program.AddColumn(0, 0, 0, new Term(row, 1));
            }
        }

        return program.RowCount > before;
    }

    // Per MWh of the block.
    private (Term[] Terms, double Need) ConditionOf(int k)
    {
        var variant = problem.Variants[k];
        var volume = variant.Volume;
        var income = variant.Legs.Select(leg => new Term(curves[leg.Index].PriceColumn, leg.Value / volume));
        var support = variant.Supporters
            .Select(child => new Term(passedOn[child]!.Value, problem.Variants[child].Volume / volume));
        Term[] own = passedOn[k] is { } column ? [new(column, -1)] : [];
        return ([.. income, .. support, .. own], (variant.Cost / volume) - Tolerances.Price);
    }

    private RelaxedSolution Read(Solution solution, double bound)
    {
        var ratio = SwitchColumns.Ratios(problem, program, solution);
        return new(solution, bound, ratio, SwitchColumns.Fractional(problem, ratio))
        {
            Flows = solution.Value[firstNetwork..(firstNetwork + problem.Network.ColumnCount)],
        };
    }
}
