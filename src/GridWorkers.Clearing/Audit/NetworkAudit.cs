using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Audit;

/// <summary>The network must balance the zones and keep its limits, and no other use of it may earn more congestion rent.</summary>
internal static class NetworkAudit
{
    public static void Check(Market market, ClearingResult result, Tally tally) =>
        (market.Network == NetworkModel.Atc ? Transfers(market, result, tally) : NetPositions(market, tally)).Judge("the network", tally);

    private static Rival Transfers(Market market, ClearingResult result, Tally tally)
    {
        var (rival, columns, left) = (new Rival(), new Dictionary<(string, string, int), int>(), tally.NetPositions.ToDictionary());
        var flows = result.Flows.ToDictionary(row => (row.From, row.To, row.T), row => row.Flow);
        foreach (var (from, to, t, capacity, _, _) in market.Links)
        {
            var flow = flows.GetValueOrDefault((from, to, t));
            columns[(from, to, t)] = rival.Choice(flow, tally.Prices[(to, t)] - tally.Prices[(from, t)], 0, capacity);
            (left[(from, t)], left[(to, t)]) = (left[(from, t)] - flow, left[(to, t)] + flow);
        }

        var previous = market.Periods.Skip(1).Zip(market.Periods).ToDictionary();
        foreach (var link in market.Links.Where(link => (link.RampUp ?? link.RampDown) is not null))
        {
            if (previous.TryGetValue(link.T, out var before) && columns.TryGetValue((link.From, link.To, before), out var earlier))
            {
                rival.Limit(
                    -link.RampDown ?? -LinearProgram.Infinity, link.RampUp ?? LinearProgram.Infinity,
                    [new(columns[(link.From, link.To, link.T)], 1), new(earlier, -1)]);
            }
        }

        foreach (var ((zone, t), mw) in left.Where(node => Math.Abs(node.Value) > Tally.VolumeRoom))
        {
            tally.Fault($"zone {zone} is off balance by {mw} MW in period {t}.");
        }

        return rival;
    }

    private static Rival NetPositions(Market market, Tally tally)
    {
        var (rival, reach) = (new Rival(), 1 + tally.NetPositions.Values.Sum(Math.Abs));
        var columns = tally.NetPositions.ToDictionary(
            node => node.Key, node => rival.Choice(node.Value, -tally.Prices[node.Key], -reach, reach));
        foreach (var t in market.Periods)
        {
            rival.Limit(0, 0, [.. market.Zones.Select(zone => new Term(columns[(zone, t)], 1))]);
        }

        foreach (var limit in market.FlowLimits)
        {
            rival.Limit(
                limit.Lower ?? -LinearProgram.Infinity,
                limit.Ram,
                [.. limit.Ptdf.Select(factor => new Term(columns[(factor.Key, limit.T)], factor.Value))]);
        }

        return rival;
    }
}
