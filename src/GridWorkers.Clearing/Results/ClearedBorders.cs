using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Results;

/// <summary>The <c>border-request</c> that follows a clearing of several zones.</summary>
internal static class ClearedBorders
{
    public static BorderRequest Request(Market market, ClearingResult result)
    {
        var prices = result.Prices.Select(price => (price.Zone, price.T, price.Price));
        var netPositions = result.NetPositions.Select(zone => (zone.Zone, zone.T, zone.NetPosition));

        var transfers = Transfers(market, result);
        var lines = transfers.Select(each => each.Way).Distinct().Index()
            .ToDictionary(way => way.Item, way => $"L{way.Index + 1}");
        var hasFlows = market.Network == NetworkModel.Atc || lines.Count > 0;
        var hasLosses = transfers.Exists(each => each.Loss > 0);
        TimeTable? Of(bool wanted, Func<Transfer, double> value) => wanted
            ? Table(market, lines.Values, transfers.Select(each => (lines[each.Way], each.T, value(each))))
            : null;
        return new()
        {
            Nodes = [.. market.Zones.Select(zone => new AreaNode(zone, zone))],
            Lines = [.. lines.Select(line => new AreaLine(line.Value, line.Key.From, line.Key.To))],
            Borders = market.Network == NetworkModel.Atc ? null : [.. Borders(market, lines.Keys)],
            IntervalMinutes = market.Options.PeriodMinutes,
            CapacitiesUp = Of(hasFlows, each => Capacity(each.Range.Forward)),
            CapacitiesDown = Of(hasFlows, each => Capacity(each.Range.Back)),
            NetFlow = Of(hasFlows && !hasLosses, each => each.Flow),
            SentUp = Of(hasLosses, each => Math.Max(0, each.Flow)),
            ReceivedUp = Of(hasLosses, each => (1 - each.Loss) * Math.Max(0, each.Flow)),
            SentDown = Of(hasLosses, each => Math.Max(0, -each.Flow)),
            ReceivedDown = Of(hasLosses, each => (1 - each.Loss) * Math.Max(0, -each.Flow)),
            Prices = Table(market, market.Zones, prices),
            NetPositions = Table(market, market.Zones, netPositions),
        };
    }

    private static List<Transfer> Transfers(Market market, ClearingResult result)
    {
        var capacities = market.Links.ToDictionary(link => (link.From, link.To, link.T), link => link.Capacity);
        var flows = (result.LineFlows ?? []).ToDictionary(flow => (flow.Line, flow.T), flow => flow.Flow);
        return
        [
            // Each direction of a link is a line of its own, whose flows are all up.
            .. result.Flows.Select(flow => new Transfer(
                new(null, flow.From, flow.To),
                flow.T,
                flow.Flow,
                new(capacities.GetValueOrDefault((flow.From, flow.To, flow.T)), 0),
                0)),
            .. market.Lines.Select(line => new Transfer(
                new(line.Id, line.From, line.To),
                line.T,
                flows.GetValueOrDefault((line.Id, line.T)),
                line.Range,
                line.Loss)),
        ];
    }

    /// <summary>Missing where there is no limit, and 0 against a forced flow.</summary>
    private static double Capacity(double? limit) => limit is { } mw ? Math.Max(0, mw) : double.NaN;

    /// <summary>The zones that a line joins or that share a region, both ways.</summary>
    private static IEnumerable<AreaPair> Borders(Market market, IEnumerable<Way> lines)
    {
        var joined = lines.Select(line => new AreaPair(line.From, line.To)).ToHashSet();
        bool ShareRegion(AreaPair pair) => market.Network == NetworkModel.Fbmc
            || (market.Regions.TryGetValue(pair.From, out var region)
                && region == market.Regions.GetValueOrDefault(pair.To));
        return market.Zones
            .SelectMany(from => market.Zones.Where(to => to != from).Select(to => new AreaPair(from, to)))
            .Where(pair => ShareRegion(pair) || joined.Contains(pair) || joined.Contains(pair.Reversed()));
    }

    private static TimeTable Table(
        Market market, IEnumerable<string> columns, IEnumerable<(string Column, int T, double Value)> cells)
    {
        var start = market.Options.DeliveryStart ?? DateTimeOffset.UnixEpoch;
        var rowOf = market.Periods.Index().ToDictionary(period => period.Item, period => period.Index);
        var values = columns.ToDictionary(column => column, _ => new double[rowOf.Count]);
        foreach (var (column, t, value) in cells)
        {
            values[column][rowOf[t]] = value;
        }

        return new(
            [.. market.Periods.Select((_, row) => start.AddMinutes(row * market.Options.PeriodMinutes))],
            values.ToDictionary(column => column.Key, column => new Series(column.Value)));
    }

    /// <param name="Line">Null for a direction of the atc table.</param>
    private sealed record Way(string? Line, string From, string To);

    private sealed record Transfer(Way Way, int T, double Flow, FlowRange Range, double Loss);
}
