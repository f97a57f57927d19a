using System.Collections.Immutable;
using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Looks for volumes and prices together, so that its bound assumes nothing. It finds what judging a selection by its
/// best volumes cannot: a block cut to lift a price, a tie shared another way, a price clipped to save an order.
/// </summary>
/// <remarks>
/// A branch is the <see cref="EquilibriumProgram"/> with one option chosen of some of its rules.
/// <code>
/// its welfare ≤ the incumbent's    prune
/// its volumes have valid prices    a new incumbent
/// else                             one branch for each option of the rule that it breaks most
/// </code>
/// Every valid result keeps one option of each rule, so none is lost. The tree grows fast with the market.
/// </remarks>
internal sealed class PriceBranching : IDisposable
{
    /// <summary>Up to this many breakpoints, orders and flows, it goes on until the time limit.</summary>
    private const int Small = 32;

    /// <summary>Above this many, it is not tried.</summary>
    private const int Large = 400;

    /// <summary>Between the two, the most that branches × size may be: under a second's work.</summary>
    private const int Effort = 40_000;

    private const double Violation = 2 * Simplex.Tolerance;

    /// <summary>Of a huge order, even the solver's tolerance on its ratio is a volume.</summary>
    private const double SelectionViolation = 1e-12;

    private readonly SearchContext context;
    private readonly EquilibriumProgram model;
    private readonly Simplex simplex;
    private readonly PriorityQueue<Branch, (double Cost, int Height)> open = new();
    private readonly Stack<ColumnRange> replaced = new();

    /// <summary>The most welfare of a branch that rounding left undecided.</summary>
    private double undecided = double.NegativeInfinity;

    private PriceBranching(SearchContext context, Choice[] allowed)
    {
        this.context = context;
        model = new EquilibriumProgram(context.Problem, allowed);
        simplex = new Simplex(model.Program);
    }

    private double Cutoff => context.Incumbent.Cutoff + (context.Incumbent.AllowedGap / 10);

    /// <summary>Lowers the incumbent's doubt as far as it gets.</summary>
    public static void Run(SearchContext context, Choice[] allowed)
    {
        var problem = context.Problem;
        var size = problem.Curves.Sum(curve => curve.Price.Length - 2) + problem.SwitchCount
            + problem.Bids.Sum(bid => bid.Steps.Length) + problem.Network.ColumnCount
            + problem.Network.Regions.Limits.Length;
        if (size <= Large && problem.NodeCount <= Large && problem.Forced.Count == 0)
        {
            using var search = new PriceBranching(context, allowed);
            var proven = search.Explore(size <= Small ? int.MaxValue : Effort / size);
            context.Incumbent.Doubt = Math.Min(context.Incumbent.Doubt, proven);
            context.Incumbent.Record("prices");
        }
    }

    public void Dispose() => simplex.Dispose();

    private static Disjunction? MostBroken(List<Disjunction> rules, double[] value, double tolerance) =>
        rules.MaxBy(rule => rule.ViolationAt(value)) is { } worst && worst.ViolationAt(value) > tolerance
            ? worst
            : null;

    /// <summary>The welfare that no valid result passes, but for the incumbent.</summary>
    private double Explore(int branches)
    {
        open.Enqueue(new([], double.PositiveInfinity, Depth: 0, IsTried: false), default);
        while (open.TryPeek(out var branch, out _) && branch.Bound > Cutoff && branches-- > 0)
        {
            try
            {
                Expand(open.Dequeue());
            }
            catch (SolverException)
            {
                undecided = Math.Max(undecided, branch.Bound);
            }
        }

        return Math.Max(undecided, open.Count > 0 ? open.Peek().Bound : double.NegativeInfinity);
    }

    private void Expand(Branch branch)
    {
        if (!Apply(branch.Ranges) || Solve() is not { } solution)
        {
            return;
        }

        // Within its bounds, a value keeps every option that was chosen, so no rule is branched on twice.
        var program = model.Program;
        double[] value = [.. solution.Value.Select((x, k) => Math.Clamp(x, program.Low[k], program.High[k]))];
        var bound = Math.Min(branch.Bound, model.WelfareAtNoCost - solution.Objective);
        var rule = MostBroken(model.Selection, value, SelectionViolation);
        var isTried = rule is null;
        if (rule is null)
        {
            // The program's own prices are arbitrary, so its volumes get a proper search, once for each welfare.
            rule = MostBroken(model.Rules, value, Violation);
            var isNew = !branch.IsTried || bound < branch.Bound - Tolerances.Welfare(bound);
            if ((isNew || rule is null) && model.TradeOf(solution) is { } trade)
            {
                context.Price(trade, trustDuals: rule is null);
            }
        }

        if (bound <= Cutoff)
        {
            return;
        }

        // Times a high price, even rounding in a volume can hide a missed condition.
        rule ??= SplitProduct(value) ?? MostBroken(model.Rules, value, SelectionViolation);
        if (rule is not { } broken)
        {
            Reconsider(branch, bound);
            return;
        }

        foreach (var option in broken.Options)
        {
            var ranges = option.Aggregate(branch.Ranges, (all, range) => all.Push(range));
            var child = new Branch(ranges, bound, branch.Depth + 1, isTried);
            open.Enqueue(child, (-bound, -child.Depth));
        }
    }

    // Every rule holds, and yet the result was not confirmed.
    private void Reconsider(Branch branch, double bound)
    {
        if (simplex.BeStrict())
        {
            open.Enqueue(branch with { IsTried = false }, (-bound, -branch.Depth));
        }
        else
        {
            undecided = Math.Max(undecided, bound);
        }
    }

    private Disjunction? SplitProduct(double[] value) =>
        model.Products.MaxBy(product => product.ErrorAt(value)) is { } worst && worst.ErrorAt(value) > Violation
            ? worst.Split(value)
            : null;

    /// <summary>Null where the branch cannot beat the incumbent.</summary>
    private Solution? Solve()
    {
        const int MaxRounds = 60;
        for (var round = 1; ; round++)
        {
            var solution = simplex.Solve(context.Deadline);
            var welfare = model.WelfareAtNoCost - solution?.Objective;
            if (solution is null || welfare <= Cutoff)
            {
                return null;
            }

            if (round == MaxRounds || model.Understatement(solution.Value) <= Tolerances.Welfare(welfare!.Value) / 2)
            {
                return solution;
            }

            model.AddTangents(solution.Value);
        }
    }

    /// <summary>Moves the program's bounds to a branch. False where its ranges contradict each other.</summary>
    private bool Apply(ImmutableStack<ColumnRange> ranges)
    {
        var program = model.Program;
        while (replaced.TryPop(out var earlier))
        {
            program.Bound(earlier.Column, earlier.Low, earlier.High);
        }

        foreach (var (column, low, high) in ranges)
        {
            replaced.Push(new(column, program.Low[column], program.High[column]));
            var from = Math.Max(low, program.Low[column]);
            var to = Math.Min(high, program.High[column]);
            if (from > to + Tolerances.Rounding)
            {
                return false;
            }

            program.Bound(column, Math.Min(from, to), to);
        }

        return true;
    }

    /// <param name="IsTried">Whether prices were sought for its parent's volumes.</param>
    private sealed record Branch(ImmutableStack<ColumnRange> Ranges, double Bound, int Depth, bool IsTried);
}
