using System.Globalization;
using GridWorkers.Clearing.Model;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Results;

/// <summary>
/// Says why a market has no valid result. Trading nothing always balances, so the cause is a limit that forces a flow.
/// </summary>
/// <remarks>Those limits may give way, by the least total, and each that must is named.</remarks>
internal static class Infeasibility
{
    public static void Report(Problem problem, bool searchFinished, Findings findings)
    {
        var forcing = Forcing(problem.Network);
        var program = WithAnyOrders(problem);
        var firstNetwork = program.ColumnCount;
        problem.Network.Columns.ForEach(column => program.AddColumn(0, column.Low, column.High, column.Nodes));
        for (var column = firstNetwork; column < firstNetwork + problem.Network.FlowColumnCount; column++)
        {
            program.Low[column] = 0;
        }

        var firstSlack = program.ColumnCount;
        foreach (var row in forcing.Select(limit => limit.AddTo(program, firstNetwork)).ToList())
        {
            program.AddColumn(1, 0, Infinity, new Term(row, 1));
            program.AddColumn(1, 0, Infinity, new Term(row, -1));
        }

        foreach (var limit in Limits(problem.Network).Except(forcing))
        {
            limit.AddTo(program, firstNetwork);
        }

        var value = Simplex.SolveOnce(program, Deadline.Never)?.Value;
        foreach (var (k, limit) in forcing.Index())
        {
            var missed = value?[firstSlack + (2 * k)] + value?[firstSlack + (2 * k) + 1];
            if (missed > Tolerances.Volume)
            {
                findings.Error(ErrorCodes.Infeasible, limit.Path, string.Create(
                    CultureInfo.InvariantCulture,
                    $"No flow satisfies {limit.Name()} with the orders and the other limits; "
                    + $"it is missed by {missed:G6} MW."));
            }
        }

        if (!findings.HasErrors && problem.Market.Options.Force is { } forced)
        {
            var cause = searchFinished ? "The market cannot take" : "No result was found in time that takes";
            findings.Error(ErrorCodes.Infeasible, "options.force", $"{cause} the volume of {UserText.Quote(forced)}.");
        }
        else if (!findings.HasErrors)
        {
            ReportUnsupported(forcing, searchFinished, findings);
        }
    }

    private static void ReportUnsupported(List<NetworkRow> forcing, bool searchFinished, Findings findings)
    {
        var tables = forcing.GroupBy(limit => limit.Path.Split('[')[0])
            .Select(table => (table.Key, table.First().Name()));
        foreach (var (table, name) in tables.DefaultIfEmpty(("market", "the network")))
        {
            findings.Error(ErrorCodes.Infeasible, table, searchFinished
                ? $"No valid selection of orders takes the flow that {name} forces."
                : $"The time limit passed before a valid selection was found for the flow that {name} forces.");
        }
    }

    private static IEnumerable<NetworkRow> Limits(NetworkConstraints network) =>
        network.Rows.Concat(network.Regions.Limits.Select(limit => limit.Row));

    private static List<NetworkRow> Forcing(NetworkConstraints network)
    {
        var none = new double[network.ColumnCount];
        var capacities = network.Lines.SelectMany(line => new[] { line.Forward, line.Back }, (line, way) =>
            new NetworkRow(
                network.Columns[way].Low,
                Infinity,
                [new(way, 1)],
                () => $"the capacity of {UserText.Quote(line.Line.Id)} in period {line.Line.T}",
                line.Line.Path));
        return [.. capacities.Concat(Limits(network)).Where(limit => limit.Slack(none) < 0)];
    }

    private static LinearProgram WithAnyOrders(Problem problem)
    {
        var program = problem.Balances(_ => 0);
        foreach (var (node, curve) in problem.Curves.Index())
        {
            program.AddColumn(0, curve.Below[0], curve.Above[^1], new Term(node, 1));
        }

        foreach (var (node, mw) in Enumerable.Range(0, problem.SwitchCount).SelectMany(problem.LegsOf))
        {
            program.AddColumn(0, Math.Min(0, mw), Math.Max(0, mw), new Term(node, 1));
        }

        return program;
    }
}
