using System.Globalization;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Ranking.Model;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Ranking.Dispatching;

/// <summary>
/// The cheapest dispatch. Few lines bind and few nodes shed, so the program starts with one balance per island, and gains a
/// PTDF row for each line that a power flow overloads and a column for each node whose price passes the value of lost load.
/// It keeps them, and its basis, from one solve to the next.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    /// <summary>How closely a quadratic marginal cost meets its node's price.</summary>
    public const double PriceTolerance = 1e-6;

    private const double Overload = 1e-6, NoShare = 1e-11, MaxPenalty = 1e11;
    private const int AddedAtOnce = 30, MaxRefinements = 80;

    private readonly Topology grid;
    private readonly PowerFlow flow;
    private readonly double voll;
    private readonly double[] capacity, flowOfLoads;
    private readonly LinearProgram program = new();
    private readonly QuadraticCosts quadratics;
    private readonly Simplex simplex;
    private readonly List<Source> sources = [];
    private readonly Dictionary<int, int> rowOfLine = [];
    private readonly HashSet<int> shedding = [];

    /// <summary>Dear columns that keep each row solvable until the columns that it needs have been found.</summary>
    private readonly List<(int Column, string Path, string Subject)> escapes = [];
    private double penalty;

    public Dispatcher(Topology grid, Factors factors, double voll)
    {
        (this.grid, this.voll, flow) = (grid, voll, new PowerFlow(grid, factors));
        (quadratics, simplex) = (new QuadraticCosts(program, PriceTolerance), new Simplex(program));
        capacity = [.. grid.Grid.Lines.Select(line => line.Capacity ?? Infinity)];
        flowOfLoads = flow.Flows([.. grid.Grid.Nodes.Select(node => -node.Load)]);
        penalty = Math.Min(
            MaxPenalty, 100 * grid.Grid.Generators.Select(each => Math.Abs(each.MarginalCostAt(each.PMax))).Append(voll).Append(1).Max());
        var loads = grid.Island.Index().ToLookup(node => node.Item, node => grid.Grid.Nodes[node.Index].Load);
        foreach (var (island, slack) in grid.Slacks.Index())
        {
            var row = program.AddRow(loads[island].Sum(), loads[island].Sum());
            AddEscapes(row, $"grid.nodes[{slack}]", $"balances the island of node {UserText.Quote(grid.Grid.Nodes[slack].Id)}");
        }

        foreach (var (g, generator) in grid.Grid.Generators.Index())
        {
            foreach (var (low, high, cost) in generator.Stretches())
            {
                sources.Add(new(program.AddColumn(cost, low, high, new Term(grid.Island[grid.Site[g]], 1)), grid.Site[g], g, low, high));
                if (generator.QuadraticCost is > 0 and var square)
                {
                    quadratics.Add(sources[^1].Column, 0, 2 * square, Math.Min(low, 0), Math.Max(high, 0));
                }
            }
        }
    }

    /// <param name="failed">By node: whether its generators are off.</param>
    /// <exception cref="GridException">No dispatch keeps every limit.</exception>
    public Operation Solve(bool[] failed, Deadline deadline)
    {
        foreach (var (column, node, generator, low, high) in sources)
        {
            var off = generator is not null && failed[node];
            program.Bound(column, off ? 0 : low, off ? 0 : high);
        }

        for (var refinements = 0; ;)
        {
            var solution = simplex.Solve(deadline) ?? throw new SolverException("The dispatch has no solution.");
            var operation = Read(solution, failed);
            var changed = AddLines(operation.Flows) | AddShedding(operation.Prices);
            if (!changed && !CloseEscapes(solution) && !(++refinements <= MaxRefinements && quadratics.Refine(solution)))
            {
                return operation;
            }
        }
    }

    public void Dispose() => simplex.Dispose();

    private Operation Read(Solution solution, bool[] failed)
    {
        double[] made = new double[grid.Site.Length], shed = new double[grid.NodeCount], plus = new double[capacity.Length],
        minus = new double[capacity.Length];
        foreach (var source in sources)
        {
            var mw = Math.Clamp(solution.Value[source.Column], program.Low[source.Column], program.High[source.Column]);
            (source.Generator is { } g ? ref made[g] : ref shed[source.Node]) += Math.Abs(mw) < 1e-9 ? 0 : mw;
        }

        var prices = flow.WeightedPtdf(rowOfLine.Select(line => (line.Key, solution.Dual[line.Value])));
        for (var node = 0; node < prices.Length; node++)
        {
            prices[node] += solution.Dual[grid.Island[node]];
        }

        foreach (var (line, row) in rowOfLine)
        {
            (plus[line], minus[line]) = (Math.Max(0, -solution.Dual[row]), Math.Max(0, solution.Dual[row]));
        }

        return new(grid, voll, failed, made, shed, prices, flow.Flows(Operation.Injections(grid, made, shed)), plus, minus);
    }

    private bool AddLines(double[] flows)
    {
        var overloaded = Enumerable.Range(0, flows.Length)
            .Where(line => Math.Abs(flows[line]) > capacity[line] + Overload && !rowOfLine.ContainsKey(line));
        var worst = overloaded.OrderBy(line => capacity[line] / Math.Abs(flows[line])).Take(AddedAtOnce + (rowOfLine.Count / 2)).ToList();
        foreach (var line in worst)
        {
            var ptdf = flow.WeightedPtdf([(line, 1)]);
            Term[] shares = [.. sources.Where(source => Math.Abs(ptdf[source.Node]) > NoShare)
                .Select(source => new Term(source.Column, ptdf[source.Node]))];
            rowOfLine[line] = program.AddRow(-capacity[line] - flowOfLoads[line], capacity[line] - flowOfLoads[line], shares);
            AddEscapes(
                rowOfLine[line], $"grid.lines[{line}]", $"keeps line {UserText.Quote(grid.Grid.Lines[line].Id)} within its capacity");
        }

        return worst.Count > 0;
    }

    private bool AddShedding(double[] prices)
    {
        var dear = Enumerable.Range(0, prices.Length)
            .Where(node => prices[node] > voll + PriceTolerance && grid.Grid.Nodes[node].Load > 0 && !shedding.Contains(node));
        var dearest = dear.OrderByDescending(node => prices[node]).Take(AddedAtOnce + (shedding.Count / 2)).ToList();
        foreach (var node in dearest)
        {
            var (ptdf, load) = (flow.PtdfOf(node), grid.Grid.Nodes[node].Load);
            var shares = rowOfLine.Select(line => new Term(line.Value, ptdf(line.Key))).Where(share => Math.Abs(share.Value) > NoShare);
            sources.Add(new(program.AddColumn(voll, 0, load, [new(grid.Island[node], 1), .. shares]), node, null, 0, load));
            shedding.Add(node);
        }

        return dearest.Count > 0;
    }

    private void AddEscapes(int row, string path, string subject)
    {
        escapes.Add((program.AddColumn(penalty, 0, Infinity, new Term(row, 1)), path, subject));
        escapes.Add((program.AddColumn(penalty, 0, Infinity, new Term(row, -1)), path, subject));
    }

    // An escape in use may merely be too cheap. At the highest penalty it shows that there is no dispatch.
    private bool CloseEscapes(Solution solution)
    {
        var (column, path, subject) = escapes.MaxBy(escape => solution.Value[escape.Column]);
        if (solution.Value[column] <= Overload)
        {
            return false;
        }

        if (penalty >= MaxPenalty)
        {
            throw new GridException(ErrorCodes.Infeasible, path, string.Create(
                CultureInfo.InvariantCulture,
                $"No dispatch {subject}: {solution.Value[column]:G6} MW are left over, even with load shed."));
        }

        penalty = Math.Min(MaxPenalty, 100 * penalty);
        escapes.ForEach(escape => program.Cost[escape.Column] = penalty);
        return true;
    }

    /// <summary>A column that injects at a node: a stretch of a generator, or shed load.</summary>
    private readonly record struct Source(int Column, int Node, int? Generator, double Low, double High);
}
