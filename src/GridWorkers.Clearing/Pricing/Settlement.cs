using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Pricing;

/// <summary>Settles what welfare leaves open: first the volumes, then the prices. No deadline cuts it short.</summary>
/// <remarks>
/// Each step keeps the optimum of those before it. All but the last move within the <see cref="OptimalFace"/>.
/// <code>
/// minimise Σ charging of storage
/// maximise Σ traded volume
/// minimise Σ size·share²                     which is pro rata
/// minimise Σ flow                            or Σ flow², where flows are shared
/// minimise Σ (π − middle of its own range)²  over the valid prices π
/// </code>
/// </remarks>
internal static class Settlement
{
    /// <summary>Makes a share of 1e-9 as large as the tolerance on a price.</summary>
    private const double ShareScale = 1000;

    /// <summary>Far above the pull of any price towards its middle.</summary>
    private const double Dominant = 1e6;

    /// <summary>Makes a ten-thousandth of a MW about as large as the tolerance on a price.</summary>
    private const double FlowCurvature = Tolerances.Price / 1e-4;

    /// <summary>Ties seldom move a flow-based constraint further than this.</summary>
    private const double NearMw = 200;

    public static PricedTrade Settle(Problem problem, PricedTrade valid)
    {
        var first = new PriceFinder(problem, valid.Trade, valid.Regime, Deadline.Never);
        (PriceFinder, double[])? Try(bool keepConditions)
        {
            var trade = SettleVolumes(first, valid.Duals, keepConditions, NearMw);
            if (trade is not null && problem.Network.Regions.Broken(trade.Network) is not [])
            {
                trade = SettleVolumes(first, valid.Duals, keepConditions, Infinity);
            }

            if (trade is null)
            {
                return null;
            }

            var second = new PriceFinder(problem, trade, valid.Regime, Deadline.Never);
            return second.FindAtFixedVolumes() is { } found ? (second, found) : null;
        }

        // A complex order gets more or less than its share only where its condition needs that.
        var (finder, duals) = Try(keepConditions: false) ?? Try(keepConditions: true) ?? (first, valid.Duals);
        return finder.Market.At(SettlePrices(finder, duals));
    }

    private static Trade? SettleVolumes(PriceFinder finder, double[] duals, bool keepConditions, double nearMw)
    {
        var face = new OptimalFace(finder.Market, duals);
        var program = face.Program;
        var network = finder.Market.Problem.Network;
        var flows = finder.Market.Trade.Network;
        foreach (var limit in network.Regions.Near(flows, nearMw).Except(network.Regions.Near(flows, Faces.AtLimit)))
        {
            network.Regions.Limits[limit].Row.AddTo(program, 0);
        }

        face.AddBlocks();
        foreach (var requirement in keepConditions ? finder.Requirements : [])
        {
            var (sensitivity, now) = face.Sensitivity(requirement);
            if (sensitivity.Length > 0)
            {
                program.AddRow(now - Math.Max(0, requirement.Margin(duals, duals)), Infinity, sensitivity);
            }
        }

        KeepStorageQuiet(program, network);
        using var simplex = new Simplex(program, presolve: true);
        face.Volumes.ForEach(volume => program.Cost[volume.Column] = -1);
        if (simplex.Solve(Deadline.Never) is not { } most)
        {
            return null;
        }

        // The trades of most volume, and among them the one with the least Σ size × share², which is pro rata.
        Faces.KeepOptima(program, most.Value, most.Dual, Tolerances.Price);
        var shared = Share(face) ?? most;
        face.Volumes.ForEach(
            volume => program.Bound(volume.Column, shared.Value[volume.Column], shared.Value[volume.Column]));

        // The least total flow has none both ways or round a loop.
        for (var link = 0; link < network.FlowColumnCount; link++)
        {
            program.Cost[link] = 1;
        }

        var least = Simplex.SolveOnce(program, Deadline.Never) ?? shared;
        var sharesFlows = finder.Market.Problem.Market.Options.ShareFlows;
        return face.TradeAt(((sharesFlows ? ShareFlows(program, network, least.Value) : null) ?? least).Value);
    }

    // Or the most volume would be that of storage which cycles for no gain.
    private static void KeepStorageQuiet(LinearProgram program, NetworkConstraints network)
    {
        if (network.Storage is [])
        {
            return;
        }

        var quiet = program.Copy();
        Array.ForEach(network.Storage, storage => quiet.Cost[storage.Charging] = 1);
        if (Simplex.SolveOnce(quiet, Deadline.Never) is { } least)
        {
            foreach (var column in network.Storage.SelectMany(each => new[] { each.Charging, each.Discharging }))
            {
                var mw = Math.Clamp(least.Value[column], program.Low[column], program.High[column]);
                program.Bound(column, mw, mw);
            }
        }
    }

    private static Solution? ShareFlows(LinearProgram program, NetworkConstraints network, double[] least)
    {
        var open = Enumerable.Range(0, network.FlowColumnCount).Where(link => program.Low[link] < program.High[link])
            .ToList();

        // No flow of the least sum of squares is larger than the root of another solution's sum.
        var most = Math.Sqrt(open.Sum(link => least[link] * least[link]));
        if (most < Tolerances.Volume)
        {
            return null;
        }

        var costs = new QuadraticCosts(program, Tolerances.Price);
        foreach (var link in open)
        {
            program.Cost[link] = 0;
            costs.Add(link, 0, FlowCurvature, program.Low[link], Math.Min(program.High[link], most + 1));
        }

        using var simplex = new Simplex(program, presolve: true);
        return costs.Solve(simplex, Deadline.Never);
    }

    private static Solution? Share(OptimalFace face)
    {
        var program = face.Program.Copy();
        var open = face.Volumes.Where(volume => program.Low[volume.Column] < program.High[volume.Column]).ToList();
        var peers = open.ToLookup(volume => volume.Peers);
        var anyAcrossPeriods = open.Any(volume => volume.Peers is null);
        var costs = new QuadraticCosts(program, Tolerances.Price);
        var before = program.ColumnCount;
        var sharing = open.Where(volume => anyAcrossPeriods || peers[volume.Peers].Count() > 1);
        foreach (var (column, zero, size, _) in sharing)
        {
            costs.Add(column, zero, ShareScale / size, program.Low[column], program.High[column]);
        }

        using var simplex = new Simplex(program, presolve: true);
        return program.ColumnCount > before ? costs.Solve(simplex, Deadline.Never) : null;
    }

    // On a steep slope the tolerance on a volume is a wide range of prices, of which only the middle is meant.
    private static void HoldSlopes(FixedMarket market, LinearProgram program, double[] valid)
    {
        bool IsSteep(int node) =>
            market.IsOnSlope(node) && market.OwnRange(node).High - market.OwnRange(node).Low > Tolerances.Tie;

        var steep = Enumerable.Range(0, market.Problem.NodeCount).Where(IsSteep).ToList();
        if (steep.Count == 0)
        {
            return;
        }

        var nearest = program.Copy();
        foreach (var node in steep)
        {
            var exact = market.Problem.Curves[node].Lowest(market.Trade.Supply[node]);
            var above = nearest.AddColumn(1, 0, Infinity);
            var below = nearest.AddColumn(1, 0, Infinity);
            nearest.AddRow(exact, exact, new(market.OrderRow(node), 1), new(above, -1), new(below, 1));
        }

        var prices = Simplex.SolveOnce(nearest, Deadline.Never)?.Value ?? valid;
        foreach (var column in steep.Select(market.OrderRow))
        {
            program.Bound(column, prices[column], prices[column]);
        }
    }

    private static double[] SettlePrices(PriceFinder finder, double[] valid)
    {
        var program = finder.ValidPrices(valid);
        HoldSlopes(finder.Market, program, valid);
        var market = finder.Market;
        var middles = market.Problem.Curves.Select((_, node) => market.OwnRange(node))
            .Select(own => (own.Low + own.High) / 2).ToArray();
        if (program.RowCount == 0 && program.ColumnCount == middles.Length)
        {
            return [.. middles.Select((middle, node) => Math.Clamp(middle, program.Low[node], program.High[node]))];
        }

        var costs = new QuadraticCosts(program, Tolerances.Price / 10);
        var zoneNodes = middles.Take(market.Problem.ZoneNodeCount).Index();
        foreach (var (node, middle) in zoneNodes.Where(node => program.Low[node.Index] < program.High[node.Index]))
        {
            if (market.Regime.Clipped.TryGetValue(node, out var excess))
            {
                program.Cost[node] = Math.Sign(excess) * Dominant;
            }
            else
            {
                costs.Add(node, middle, 1, program.Low[node], program.High[node]);
            }
        }

        using var simplex = new Simplex(program, presolve: true);
        return costs.Solve(simplex, Deadline.Never)?.Value ?? valid;
    }
}
