using System.Globalization;
using System.Runtime.InteropServices;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Ranking.Model;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Ranking.Dispatching;

/// <summary>
/// The cheapest dispatch. Few lines bind and few nodes shed, so the program starts with one balance per island, and
/// gains a PTDF row for each line that a power flow overloads and a column for each node whose price passes the value
/// of lost load. It keeps them, and its basis, from one solve to the next.
/// </summary>
/// <remarks>
/// The DC optimal power flow, with generation d, shed load s, and p(v) = Σ d + s − load at node v, plus what DC lines
/// deliver there and less what they take:
/// <code>
/// minimise    Σ cost(d) + VOLL · Σ s + the DC lines' costs
/// such that   Σ p(v) = 0 over each island                              (dual λ₀)
///             low(l) ≤ Σ PTDF(l, v) · p(v) + shift flow(l) ≤ high(l)   (duals μ⁻, μ⁺)
///             Pmin ≤ d ≤ Pmax,  0 ≤ s ≤ load
/// price       λ(v) = λ₀ − Σ PTDF(l, v) · (μ⁺(l) − μ⁻(l))
/// </code>
/// </remarks>
internal sealed class Dispatcher : IDisposable
{
    /// <summary>How closely a quadratic marginal cost meets its node's price.</summary>
    public const double PriceTolerance = 1e-6;

    private const double ToleranceMw = 1e-6, NegligiblePtdf = 1e-11, MaxPenalty = 1e11;
    private const int AddedAtOnce = 30, MaxRefinements = 80;

    /// <summary>Rows are dense, so past this many a solve's time is mostly in those that do not bind.</summary>
    private const int ManyLines = 300;

    /// <summary>A line with less room than this share of its flow is likely to bind again.</summary>
    private const double IdleShare = 0.01;

    private readonly Topology grid;
    private readonly PowerFlow flow;
    private readonly FlowLimits[] limits;
    private readonly double[] flowOfLoads;
    private readonly int[] dcColumns;
    private readonly LinearProgram program = new();
    private readonly QuadraticCosts quadratics;
    private readonly Simplex simplex;
    private readonly List<Injector> injectors = [];
    private readonly Dictionary<int, int> rowOfLine = [];
    private readonly HashSet<int> shedding = [];

    /// <summary>Lines whose rows were removed once. One that comes back stays, so that the search ends.</summary>
    private readonly HashSet<int> dismissed = [];

    /// <summary>
    /// Elastic columns: dear ones that keep each row solvable until the columns that it needs have been found.
    /// </summary>
    private readonly List<(int Column, string Path, string Subject)> elastics = [];
    private double voll, penalty;

    public Dispatcher(Topology grid, LdlFactorisation factors, double voll)
    {
        this.grid = grid;
        this.voll = voll;
        flow = new PowerFlow(grid, factors);
        quadratics = new QuadraticCosts(program, PriceTolerance);
        simplex = new Simplex(program);
        limits = grid.FlowLimits;
        flowOfLoads = flow.Flows([.. grid.Demand.Select(mw => -mw)]);
        var marginalCosts = grid.Grid.Generators.Select(each => Math.Abs(each.MarginalCostAt(each.PMax)));
        penalty = Math.Min(MaxPenalty, 100 * marginalCosts.Append(voll).Append(1).Max());
        var loads = grid.Island.Index().ToLookup(node => node.Item, node => grid.Demand[node.Index]);
        foreach (var (island, slack) in grid.Slacks.Index())
        {
            var row = program.AddRow(loads[island].Sum(), loads[island].Sum());
            var id = UserText.Quote(grid.Grid.Nodes[slack].Id);
            AddElastics(row, $"grid.nodes[{slack}]", $"balances the island of node {id}");
        }

        foreach (var (g, generator) in grid.Grid.Generators.Index())
        {
            foreach (var (low, high, cost) in generator.Segments())
            {
                var node = grid.NodeOf[g];
                var column = program.AddColumn(cost, low, high, new Term(grid.Island[node], 1));
                injectors.Add(new(column, node, g, low, high));
                if (generator.QuadraticCost is > 0 and var square)
                {
                    quadratics.Add(column, 0, 2 * square, Math.Min(low, 0), Math.Max(high, 0));
                }
            }
        }

        dcColumns = [.. grid.DcLines.Select(AddDcLine)];
    }

    /// <param name="failed">By node: whether its generators are off.</param>
    /// <exception cref="GridException">No dispatch keeps every limit.</exception>
    public OperatingPoint Solve(bool[] failed, Deadline deadline) => Solve(failed, MaxRefinements, deadline);

    /// <summary>
    /// A dispatch that sheds next to no load that can be served, or null where the solver cannot tell. It leaves the
    /// value of lost load raised.
    /// </summary>
    public OperatingPoint? SolveSparingLoad(bool[] failed, Deadline deadline)
    {
        var marginalCosts = grid.Grid.Generators.Select(each => each.MarginalCostAt(each.PMax));
        voll = Math.Min(MaxPenalty / 100, 1000 * marginalCosts.Append(voll).Append(1).Max());
        foreach (var injector in injectors.Where(injector => injector.Generator is null))
        {
            program.Cost[injector.Column] = voll;
        }

        SetPenalty(Math.Max(penalty, 100 * voll));
        try
        {
            return Solve(failed, 0, deadline);
        }
        catch (Exception exception) when (exception is SolverException or GridException)
        {
            return null;
        }
    }

    public void Dispose() => simplex.Dispose();

    private OperatingPoint Solve(bool[] failed, int maxRefinements, Deadline deadline)
    {
        foreach (var (column, node, generator, low, high) in injectors)
        {
            var off = generator is not null && failed[node];
            program.Bound(column, off ? 0 : low, off ? 0 : high);
        }

        for (var refinements = 0; ;)
        {
            var solution = simplex.Solve(deadline) ?? throw new SolverException("The dispatch has no solution.");
            var point = Read(solution, failed);
            var addedLines = AddLines(point.Flows);
            var addedShedding = AddShedding(point.Prices);
            if (addedLines || addedShedding || RaisePenalty(solution))
            {
                continue;
            }

            var refined = ++refinements <= maxRefinements && quadratics.Refine(solution);
            if (!refined)
            {
                return point;
            }
        }
    }

    private int AddDcLine(DcLine line)
    {
        int IslandOf(string node) => grid.Island[grid.IndexOf[node]];
        var shares = new[] { IslandOf(line.From), IslandOf(line.To) }.Distinct()
            .Select(island => new Term(island, grid.DcShare(line, node => grid.Island[node] == island ? 1 : 0)))
            .Where(share => share.Value != 0);
        return program.AddColumn(line.Cost ?? 0, line.PMin, line.PMax, [.. shares]);
    }

    private double ValueOf(Solution solution, int column)
    {
        var mw = Math.Clamp(solution.Value[column], program.Low[column], program.High[column]);
        return Math.Abs(mw) < 1e-9 ? 0 : mw;
    }

    private OperatingPoint Read(Solution solution, bool[] failed)
    {
        var generation = new double[grid.NodeOf.Length];
        var shed = new double[grid.NodeCount];
        var plus = new double[limits.Length];
        var minus = new double[limits.Length];
        foreach (var injector in injectors)
        {
            ref var total = ref injector.Generator is { } g ? ref generation[g] : ref shed[injector.Node];
            total += ValueOf(solution, injector.Column);
        }

        var prices = flow.WeightedPtdf(rowOfLine.Select(line => (line.Key, solution.Dual[line.Value])));
        for (var node = 0; node < prices.Length; node++)
        {
            prices[node] += solution.Dual[grid.Island[node]];
        }

        foreach (var (line, row) in rowOfLine)
        {
            plus[line] = Math.Max(0, -solution.Dual[row]);
            minus[line] = Math.Max(0, solution.Dual[row]);
        }

        var dcFlows = Array.ConvertAll(dcColumns, column => ValueOf(solution, column));
        var flows = flow.Flows(OperatingPoint.Injections(grid, generation, shed, dcFlows));
        return new(grid, voll, failed, generation, shed, prices, flows, plus, minus, dcFlows);
    }

    private bool AddLines(double[] flows)
    {
        var overloaded = Enumerable.Range(0, flows.Length)
            .Where(line => limits[line].Margin(flows[line]) < -ToleranceMw && !rowOfLine.ContainsKey(line))
            .ToList();
        if (overloaded.Count > 0 && rowOfLine.Count > ManyLines)
        {
            DismissIdleLines(flows);
        }

        var worst = overloaded
            .OrderBy(line => limits[line].Margin(flows[line]) / Math.Abs(flows[line]))
            .Take(AddedAtOnce + (rowOfLine.Count / 2))
            .ToList();
        foreach (var (line, ptdf) in worst.Zip(flow.PtdfsOf(worst)))
        {
            var (low, high) = limits[line];
            var row = program.AddRow(low - flowOfLoads[line], high - flowOfLoads[line], SharesIn(ptdf));
            rowOfLine[line] = row;
            var id = UserText.Quote(grid.Grid.Lines[line].Id);
            var capacity = grid.Grid.Lines[line].Capacity;
            var limit = high == capacity && low == -capacity ? "capacity" : "capacity and angle limits";
            AddElastics(row, $"grid.lines[{line}]", $"keeps line {id} within its {limit}");
        }

        return worst.Count > 0;
    }

    /// <summary>What each column adds to the flow of a line with this PTDF.</summary>
    private ReadOnlySpan<Term> SharesIn(double[] ptdf)
    {
        var shares = new List<Term>(injectors.Count + dcColumns.Length);
        foreach (var injector in injectors)
        {
            shares.Add(new(injector.Column, ptdf[injector.Node]));
        }

        shares.AddRange(grid.DcLines.Select((dc, k) => new Term(dcColumns[k], grid.DcShare(dc, node => ptdf[node]))));
        shares.RemoveAll(share => Math.Abs(share.Value) <= NegligiblePtdf);
        return CollectionsMarshal.AsSpan(shares);
    }

    private void DismissIdleLines(double[] flows)
    {
        bool HasRoom(int line) => limits[line].Margin(flows[line]) > ToleranceMw + (IdleShare * Math.Abs(flows[line]));
        var idle = rowOfLine.Keys.Where(line => HasRoom(line) && dismissed.Add(line)).ToList();
        var places = simplex.RemoveRows(idle.Select(line => rowOfLine[line]));
        idle.ForEach(line => rowOfLine.Remove(line));
        foreach (var line in rowOfLine.Keys)
        {
            rowOfLine[line] = places[rowOfLine[line]];
        }
    }

    private bool AddShedding(double[] prices)
    {
        bool CanStartShedding(int node) => grid.Grid.Nodes[node].Load > 0 && !shedding.Contains(node);
        var dear = Enumerable.Range(0, prices.Length)
            .Where(node => prices[node] > voll + PriceTolerance && CanStartShedding(node));
        var dearest = dear.OrderByDescending(node => prices[node]).Take(AddedAtOnce + (shedding.Count / 2)).ToList();
        foreach (var node in dearest)
        {
            var ptdf = flow.PtdfOf(node);
            var load = grid.Grid.Nodes[node].Load;
            var shares = rowOfLine
                .Select(line => new Term(line.Value, ptdf(line.Key)))
                .Where(share => Math.Abs(share.Value) > NegligiblePtdf);
            var column = program.AddColumn(voll, 0, load, [new(grid.Island[node], 1), .. shares]);
            injectors.Add(new(column, node, null, 0, load));
            shedding.Add(node);
        }

        return dearest.Count > 0;
    }

    private void AddElastics(int row, string path, string subject)
    {
        elastics.Add((program.AddColumn(penalty, 0, Infinity, new Term(row, 1)), path, subject));
        elastics.Add((program.AddColumn(penalty, 0, Infinity, new Term(row, -1)), path, subject));
    }

    // An elastic column in use may merely be too cheap. At the highest penalty it shows that there is no dispatch.
    private bool RaisePenalty(Solution solution)
    {
        var (column, path, subject) = elastics.MaxBy(elastic => solution.Value[elastic.Column]);
        if (solution.Value[column] <= ToleranceMw)
        {
            return false;
        }

        if (penalty >= MaxPenalty)
        {
            throw new GridException(ErrorCodes.Infeasible, path, string.Create(
                CultureInfo.InvariantCulture,
                $"No dispatch {subject}: {solution.Value[column]:G6} MW are left over, even with load shed."));
        }

        SetPenalty(100 * penalty);
        return true;
    }

    private void SetPenalty(double price)
    {
        penalty = Math.Min(MaxPenalty, price);
        elastics.ForEach(elastic => program.Cost[elastic.Column] = penalty);
    }

    /// <summary>A column that injects at a node: a cost segment of a generator, or shed load.</summary>
    private readonly record struct Injector(int Column, int Node, int? Generator, double Low, double High);
}
