using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using static GridWorkers.Clearing.Results.ResultBuilder;

namespace GridWorkers.Clearing.Results;

/// <summary>The network's part of a result. A list is null where the market has no such table.</summary>
internal sealed class NetworkResults(NetworkConstraints network, PricedTrade settled)
{
    private double[] Flows => settled.Trade.Network;

    public List<ZoneFlow> LinkFlows()
    {
        var sent = network.Links.Zip(Flows)
            .ToDictionary(each => (each.First.From, each.First.To, each.First.T), each => each.Second);
        double Net(Link link) =>
            Math.Max(0, sent[(link.From, link.To, link.T)] - sent.GetValueOrDefault((link.To, link.From, link.T)));
        return [.. network.Links.Select(link => new ZoneFlow(link.From, link.To, link.T, Round(Net(link))))];
    }

    public List<LineFlow>? LineFlows() => network.Lines is [] ? null :
    [
        .. network.Lines.Select(line =>
            new LineFlow(line.Line.Id, line.Line.T, Round(Flows[line.Forward] - Flows[line.Back]))),
    ];

    public List<ShadowPrice>? ShadowPrices() => network.Regions.Limits is [] ? null :
    [
        .. settled.ShadowPrices.GroupBy(row => network.Regions.Limits[row.Limit].Limit, row => row.Price)
            .Select(limit => new ShadowPrice(limit.Key.Id, limit.Key.T, Round(limit.Sum())))
            .Where(limit => limit.Price != 0),
    ];

    public List<StorageUse>? Storage() => network.Storage is [] ? null : [.. network.Storage.Select(UseOf)];

    // α multiplies thousands of MW, so it keeps more digits.
    public List<RegionAlpha>? Alphas() => network.Regions.Alphas.Count == 0 ? null :
    [
        .. network.Regions.Alphas
            .Select(alpha => new RegionAlpha(alpha.Key.Region, alpha.Key.T, Round(Flows[alpha.Value], digits: 10)))
            .OrderBy(alpha => alpha.Region, StringComparer.Ordinal)
            .ThenBy(alpha => alpha.T),
    ];

    private StorageUse UseOf(StorageColumns storage)
    {
        var (charging, discharging) = (Flows[storage.Charging], Flows[storage.Discharging]);
        var charge = storage.Order.InitialCharge + Flows[storage.Gained];
        return new(storage.Order.Id, storage.T, Round(discharging - charging), Round(charge))
        {
            BothWaysMw = Round(Math.Min(charging, discharging)) is > 0 and var both ? both : null,
        };
    }
}
