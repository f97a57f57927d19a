using GridWorkers.Clearing;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>The <c>border-request</c> that follows a clearing of several zones.</summary>
internal static class ClearedBorders
{
    public static byte[] Request(Market market, ClearingResult result, string requestId)
    {
        var start = market.Options.DeliveryStart ?? DateTimeOffset.UnixEpoch;
        var rowOf = market.Periods.Index().ToDictionary(period => period.Item, period => period.Index);
        DateTimeOffset[] times = [.. market.Periods.Select((_, row) => start.AddMinutes(row * market.Options.PeriodMinutes))];
        TimeTable Table(IEnumerable<string> columns, IEnumerable<(string Column, int T, double Value)> cells)
        {
            var values = columns.ToDictionary(column => column, _ => new double[times.Length]);
            foreach (var (column, t, value) in cells)
            {
                values[column][rowOf[t]] = value;
            }

            return new(times, values.ToDictionary(column => column.Key, column => new Series(column.Value)));
        }

        // Each direction of a link is a line of its own, whose flows are all up.
        var lines = result.Flows.Select(flow => (flow.From, flow.To)).Distinct().Index()
            .ToDictionary(way => way.Item, way => $"L{way.Index + 1}");
        var flowBased = market.Network == NetworkModel.Fbmc;
        TimeTable? ByLine(IEnumerable<(string, int, double)> cells) => flowBased ? null : Table(lines.Values, cells);
        var (flows, none) = (ByLine(result.Flows.Select(flow => (lines[(flow.From, flow.To)], flow.T, flow.Flow))), ByLine([]));
        var request = new BorderRequest
        {
            RequestId = requestId,
            Nodes = [.. market.Zones.Select(zone => new AreaNode(zone, zone))],
            Lines = [.. lines.Select(line => new AreaLine(line.Value, line.Key.From, line.Key.To))],
            Borders = flowBased
                ? [.. market.Zones.SelectMany(from => market.Zones.Where(to => to != from).Select(to => new AreaPair(from, to)))]
                : null,
            IntervalMinutes = market.Options.PeriodMinutes,
            CapacitiesUp = ByLine(market.Links.Select(link => (lines[(link.From, link.To)], link.T, link.Capacity))),
            CapacitiesDown = none,
            NetFlow = flows,
            Prices = Table(market.Zones, result.Prices.Select(price => (price.Zone, price.T, price.Price))),
            NetPositions = Table(market.Zones, result.NetPositions.Select(zone => (zone.Zone, zone.T, zone.NetPosition))),
        };
        return OutcomeJson.Write(request, BordersJson.Default.BorderRequest);
    }
}
