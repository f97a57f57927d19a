using GridWorkers.Clearing;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Reports.Charts;

namespace GridWorkers.Reports.Views;

internal sealed class ClearingView(ClearingResult result, ReadOnlyMemory<byte> message) : View
{
    private const int ZonesSideBySide = 10, ChartedCurves = 3;

    public override string Title => "Day-ahead clearing";

    public override string Summary =>
        $"{Words.Of(result.Status)}: welfare {result.Welfare:N2}, gap {result.Gap:0.#e0;;0}, "
        + $"{result.TradedMwh:N1} MWh, {Count(OrderStatus.ParadoxicallyRejected)} paradoxically rejected"
        + (Clipped.Any() ? $", {Clipped.Count()} of {result.Prices.Count} prices clipped" : "")
        + (result.Published is { } known ? $", {known.Matched} of {known.Prices.Count} published prices matched" : "");

    private IEnumerable<ZonePrice> Clipped => result.Prices.Where(price => price.Unclipped is not null);

    private ILookup<string, ZonePrice> Zones => result.Prices.ToLookup(price => price.Zone);

    public override IEnumerable<Sheet> Tables()
    {
        var split = result.WelfareSplit;
        var zones = Zones;
        (string Name, double? Money)[] parts =
        [
            ("buyers", split.Buyers), ("sellers", split.Sellers), ("storage", split.Storage),
            ("congestion rent", split.CongestionRent), ("welfare", result.Welfare), ("bound", result.Bound),
        ];
        parts = Array.FindAll(parts, part => part.Money is not null);
        yield return new("Welfare", [.. parts.Select(part => part.Name)], [[.. parts.Select(part => part.Money)]]);
        if (result.BoundAssumes is { } assumption)
        {
            yield return new("The bound and the status", ["assume"], [[assumption]]);
        }

        yield return zones.Count <= ZonesSideBySide
            ? new(
                "Prices",
                ["period", .. zones.Select(zone => zone.Key)],
                result.Prices.GroupBy(price => price.T)
                    .Select(period => (object?[])[period.Key, .. period.Select(price => price.Price)]))
            : new(
                "Prices",
                ["zone", "lowest", "mean", "highest"],
                zones.Select(zone =>
                    new object?[] { zone.Key, zone.Min(Price), zone.Average(Price), zone.Max(Price) }));
        foreach (var sheet in PublishedTables().Concat(NetworkTables()))
        {
            yield return sheet;
        }

        var notable = result.Orders.OrderByDescending(
            order => (order.Status == OrderStatus.ParadoxicallyRejected, order.NearlyParadoxical));
        yield return new(
            $"Blocks and complex orders: {Count(OrderStatus.Accepted)} of {result.Orders.Count} accepted, "
            + $"{result.Orders.Count(order => order.NearlyParadoxical)} nearly paradoxical",
            ["kind", "id", "status", "surplus", "mean price", "reason"],
            notable.Select(object?[] (order) =>
                [Words.Of(order.Kind), order.Id, Words.Of(order.Status), order.Surplus, order.MeanPrice, order.Reason]))
        { DefaultRows = 20 };
        yield return new(
            "Of a paradoxically rejected order",
            ["advice"],
            result.Orders.Select(order => order.Advice).OfType<string>().Distinct().Select(object?[] (text) => [text]));
    }

    public override IEnumerable<Sheet> Data()
    {
        var split = result.WelfareSplit;
        int? FlexiblePeriod(OrderOutcome order) =>
            order.Kind == OrderKind.Block && result.FlexiblePeriod.TryGetValue(order.Id, out var t) ? t : null;
        object?[] totals =
        [
            Words.Of(result.Status), result.Welfare, result.Bound, result.Gap, split.Buyers, split.Sellers,
            split.CongestionRent, result.TradedMwh, result.BoundAssumes, split.Storage,
        ];
        yield return new(
            "clearing",
            [
                "status", "welfare", "bound", "gap", "buyers", "sellers", "congestion_rent", "traded_mwh",
                "bound_assumes", "storage",
            ],
            [totals]);
        yield return new(
            "prices",
            ["zone", "t", "price", "net_position_mw", "bought_mw", "sold_mw", "unclipped"],
            result.Prices.Zip(result.NetPositions, (price, zone) => new object?[]
            {
                price.Zone, price.T, price.Price, zone.NetPosition, zone.Bought, zone.Sold, price.Unclipped,
            }));
        yield return new(
            "flows",
            ["from_zone", "to_zone", "t", "flow_mw"],
            result.Flows.Select(flow => new object?[] { flow.From, flow.To, flow.T, flow.Flow }));
        if (result.Published is { } published)
        {
            yield return new(
                "price_comparison", ["zone", "t", "price", "published", "difference"], Compared(published.Prices));
        }

        foreach (var sheet in NetworkData())
        {
            yield return sheet;
        }

        if (result.Storage is { } storage)
        {
            yield return new(
                "storage",
                ["id", "t", "mw", "charge_mwh", "both_ways_mw"],
                storage.Select(use => new object?[] { use.Id, use.T, use.Mw, use.ChargeMwh, use.BothWaysMw }));
        }

        yield return AcceptedOrders.Of(result, DecodeMarket());
        yield return new(
            "orders",
            [
                "kind", "id", "status", "surplus", "condition_slack", "nearly_paradoxical", "flexible_period", "reason",
                "mean_price",
            ],
            result.Orders.Select(order => new object?[]
            {
                Words.Of(order.Kind), order.Id, Words.Of(order.Status), order.Surplus, order.ConditionSlack,
                order.NearlyParadoxical, FlexiblePeriod(order), order.Reason, order.MeanPrice,
            }));
        yield return new(
            "iterations",
            ["number", "step", "welfare", "bound"],
            result.Iterations.Select(step => new object?[] { step.Number, step.Step, step.Welfare, step.Bound }));
    }

    public override IEnumerable<Chart> Charts()
    {
        var prices = new Chart("Prices by zone", "period", "price per MWh");
        var published = (result.Published?.Prices ?? []).ToLookup(price => price.Zone);
        foreach (var (index, zone) in Zones.Index())
        {
            var name = Zones.Count <= ZonesSideBySide ? zone.Key : null;
            if (published.Contains(zone.Key))
            {
                var steps = published[zone.Key].Select(price => (price.T - 0.5, price.T + 0.5, price.Price));
                prices.Steps(name is null ? null : $"{name}, published", index, steps, Stroke.Band);
            }

            prices.Steps(name, index, zone.Select(price => (price.T - 0.5, price.T + 0.5, price.Price)));
        }

        yield return prices;
        if (result.LineFlows is [_, ..] flows)
        {
            var chart = new Chart("Flows by line", "period", "MW, as sent");
            var lines = flows.ToLookup(flow => flow.Line);
            foreach (var (index, line) in lines.Index())
            {
                var name = lines.Count <= ZonesSideBySide ? line.Key : null;
                chart.Steps(name, index, line.Select(flow => (flow.T - 0.5, flow.T + 0.5, flow.Flow)));
            }

            yield return chart;
        }

        if (DecodeMarket() is { } market)
        {
            // The dearest and the cheapest period of the zones that trade most.
            var extremes = result.NetPositions.GroupBy(zone => zone.Zone)
                .OrderByDescending(zone => zone.Sum(each => each.Bought + each.Sold))
                .Select(zone => Zones[zone.Key])
                .SelectMany(zone => new[] { zone.MaxBy(Price), zone.MinBy(Price) });
            foreach (var place in extremes.Distinct().Take(ChartedCurves))
            {
                yield return MarketCurves.Of(market, result, place);
            }
        }
    }

    private static double Price(ZonePrice price) => price.Price;

    private Market? DecodeMarket() => message.IsEmpty ? null : MessageJson.Read(message, new(), MarketDecoder.Decode);

    private IEnumerable<object?[]> Compared(IEnumerable<PublishedPrice> published) => published.Join(
        result.Prices,
        theirs => (theirs.Zone, theirs.T),
        ours => (ours.Zone, ours.T),
        (theirs, ours) => new object?[] { ours.Zone, ours.T, ours.Price, theirs.Price, theirs.Difference });

    private IEnumerable<Sheet> PublishedTables()
    {
        if (result.Published is not { } published)
        {
            yield break;
        }

        yield return new(
            "Against the published prices",
            ["compared", "matched", "mean difference", "largest difference"],
            [[published.Prices.Count, published.Matched, published.MeanDifference, published.LargestDifference]]);
        if (published.Matched < published.Prices.Count)
        {
            var furthest = published.Prices.OrderByDescending(price => Math.Abs(price.Difference));
            yield return new(
                "Prices that differ from the published ones, the furthest first",
                ["zone", "period", "price", "published", "difference"],
                Compared(furthest.SkipLast(published.Matched)))
            { DefaultRows = 20 };
        }
    }

    private IEnumerable<Sheet> NetworkTables()
    {
        Sheet[] sheets =
        [
            new(
                "Clipped prices",
                ["zone", "period", "price", "unclipped"],
                Clipped.Select(price => new object?[] { price.Zone, price.T, price.Price, price.Unclipped })),
            new(
                "Storage",
                ["id", "most MW bought", "most MW sold", "most MWh held"],
                (result.Storage ?? []).GroupBy(use => use.Id).Select(object?[] (uses) =>
                    [uses.Key, 0 - uses.Min(use => use.Mw), uses.Max(use => use.Mw), uses.Max(use => use.ChargeMwh)])),
            new(
                "Line flows, in MW as sent",
                ["line", "lowest", "mean", "highest"],
                (result.LineFlows ?? []).GroupBy(flow => flow.Line, flow => flow.Flow)
                    .Select(line => new object?[] { line.Key, line.Min(), line.Average(), line.Max() })),
            new(
                "Shadow prices, the largest first",
                ["constraint", "period", "shadow price"],
                (result.ShadowPrices ?? []).OrderByDescending(limit => Math.Abs(limit.Price))
                    .Select(limit => new object?[] { limit.CnecId, limit.T, limit.Price })),
            new(
                "Share of the flow-based domain beside long-term allocations, the least first",
                ["region", "period", "alpha"],
                (result.Alphas ?? []).OrderBy(share => share.Alpha)
                    .Select(share => new object?[] { share.Region, share.T, share.Alpha })),
        ];
        return sheets.Where(sheet => sheet.Rows.Any()).Select(sheet => sheet with { DefaultRows = 20 });
    }

    private IEnumerable<Sheet> NetworkData()
    {
        if (result.LineFlows is { } flows)
        {
            yield return new(
                "line_flows",
                ["line", "t", "flow_mw"],
                flows.Select(flow => new object?[] { flow.Line, flow.T, flow.Flow }));
        }

        if (result.ShadowPrices is { } limits)
        {
            yield return new(
                "shadow_prices",
                ["cnec_id", "t", "price"],
                limits.Select(limit => new object?[] { limit.CnecId, limit.T, limit.Price }));
        }

        if (result.Alphas is { } shares)
        {
            yield return new(
                "alphas",
                ["region", "t", "alpha"],
                shares.Select(share => new object?[] { share.Region, share.T, share.Alpha }));
        }
    }

    private int Count(OrderStatus status) => result.Orders.Count(order => order.Status == status);
}
