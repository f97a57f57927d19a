using GridWorkers.Contracts.Clearing;
using Cell = (string Column, string? Member, object? Value);

namespace GridWorkers.Clearing.Requests;

/// <summary>A market's periods, zones, network and published prices as the tables of a request.</summary>
internal static class NetworkRows
{
    public static IEnumerable<Table> Of(Market market) =>
    [
        Rows("periods", "periods", market.Periods, t => [("period", null, t)]),
        Rows("zones", "zones", market.Zones, zone => Zone(zone, market)),
        Rows("atc", "links", market.Links, Link),
        Rows("fb_constraints", "flowLimits", market.FlowLimits, Limit),
        new("fb_ptdf", "flowLimits", market.FlowLimits.SelectMany(Factors)),
        Rows("lines", "lines", market.Lines, Line),
        Rows("line_sets", "lineSets", market.LineSets, Set),
        new(
            "line_set_members",
            "lineSets",
            market.LineSets.Index().DistinctBy(set => set.Item.Id).SelectMany(set => Members(set.Item, set.Index))),
        Rows("net_position_limits", "netPositionLimits", market.NetPositionLimits, PositionLimit),
        Rows("lta", "allocations", market.Allocations, Allocation),
        Rows("published_prices", "publishedPrices", market.PublishedPrices, Published),
    ];

    private static Table Rows<T>(string name, string member, IEnumerable<T> items, Func<T, Cell[]> cells) =>
        new(name, member, items.Select((item, k) => new Row($"{member}[{k}]", cells(item))));

    private static Cell[] Zone(string zone, Market market) =>
        [("zone", null, zone), ("region", null, market.Regions.GetValueOrDefault(zone))];

    private static Cell[] Way(string from, string to, int t) =>
        [("from_zone", "from", from), ("to_zone", "to", to), ("t", "t", t)];

    private static Cell[] Link(Link link) =>
    [
        .. Way(link.From, link.To, link.T),
        ("cap", "capacity", link.Capacity),
        ("ramp_up", "rampUp", link.RampUp),
        ("ramp_down", "rampDown", link.RampDown),
    ];

    private static Cell[] Limit(FlowLimit limit) =>
        [("cnec_id", "id", limit.Id), ("t", "t", limit.T), ("ram", "ram", limit.Ram), ("lb", "lower", limit.Lower)];

    private static IEnumerable<Row> Factors(FlowLimit limit, int index) => limit.Ptdf.Select(factor => new Row(
        $"flowLimits[{index}].ptdf.{factor.Key}",
        ("cnec_id", null, limit.Id),
        ("t", null, limit.T),
        ("zone", null, factor.Key),
        ("ptdf", null, factor.Value)));

    private static Cell[] Line(Line line) =>
    [
        ("line", "id", line.Id),
        .. Way(line.From, line.To, line.T),
        .. Range(line.Range),
        ("loss", "loss", line.Loss),
        ("tariff", "tariff", line.Tariff),
    ];

    private static Cell[] Set(LineSet set) => [("set", "id", set.Id), ("t", "t", set.T), .. Range(set.Range)];

    private static Cell[] Range(FlowRange range) =>
    [
        ("cap_forward", "range.forward", range.Forward),
        ("cap_back", "range.back", range.Back),
        ("ramp_up", "range.rampUp", range.RampUp),
        ("ramp_down", "range.rampDown", range.RampDown),
        ("previous_flow", "range.previous", range.Previous),
    ];

    private static IEnumerable<Row> Members(LineSet set, int index) => set.Members.Select((member, k) => new Row(
        $"lineSets[{index}].members[{k}]",
        ("set", null, set.Id),
        ("line", "line", member.Line),
        ("sign", "sign", member.Sign)));

    private static Cell[] PositionLimit(NetPositionLimit limit) =>
    [
        ("zone", "zone", limit.Zone),
        ("t", "t", limit.T),
        ("max_export", "maxExport", limit.MaxExport),
        ("max_import", "maxImport", limit.MaxImport),
    ];

    private static Cell[] Allocation(LongTermAllocation allocation) =>
        [.. Way(allocation.From, allocation.To, allocation.T), ("cap", "capacity", allocation.Capacity)];

    private static Cell[] Published(ZonePrice price) =>
        [("zone", "zone", price.Zone), ("t", "t", price.T), ("price", "price", price.Price)];
}
