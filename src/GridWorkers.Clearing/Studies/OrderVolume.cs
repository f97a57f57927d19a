using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Studies;

/// <summary>What one row of an order table traded.</summary>
/// <param name="Price">Its own: for a slope the mean over what is accepted, and for storage its cost.</param>
/// <param name="Legs">The MW in each of its periods. Positive sells.</param>
internal sealed record OrderVolume(string Table, string Id, string Zone, double Price, (int T, double Mw)[] Legs)
{
    /// <summary>The order that it is a step of, or else itself.</summary>
    public (string Table, string Id) Owner { get; init; } = (Table, Id);

    /// <summary>Of every order, the rejected ones too.</summary>
    public static IEnumerable<OrderVolume> Of(Market market, ClearingResult result)
    {
        var accepted = result.Accepted;
        IEnumerable<OrderVolume> StepsOf(ComplexOrder order) => order.Steps.Select(step => order.IsScalable
            ? OfCurve("scalable_step_orders", step, accepted.ScalableStep) with
            {
                Owner = ("scalable_complex_orders", order.Id),
            }
            : OfCurve("complex_step_orders", step, accepted.ComplexStep) with { Owner = ("complex_orders", order.Id) });

        var schedules = (result.Storage ?? []).ToLookup(use => use.Id, use => (use.T, use.Mw));
        return market.Steps.Select(step => OfCurve("step_orders", step, accepted.Step))
            .Concat(market.Slopes.Select(slope => OfCurve("piecewise_linear_orders", slope, accepted.Piecewise)))
            .Concat(market.Blocks.Select(block => OfBlock(block, result)))
            .Concat(market.ComplexOrders.SelectMany(StepsOf))
            .Concat(market.Storage.Select(order =>
                new OrderVolume("storage_orders", order.Id, order.Zone, order.Cost, [.. schedules[order.Id]])));
    }

    private static OrderVolume OfCurve(string table, CurveOrder order, IReadOnlyDictionary<string, double> ratios)
    {
        var ratio = ratios.GetValueOrDefault(order.Id);
        var legs = Enumerable.Range(order.T, order.Length).Select(t => (t, ratio * order.Q));
        return new(table, order.Id, order.Zone, order.P0 + (ratio * (order.P1 - order.P0) / 2), [.. legs]);
    }

    private static OrderVolume OfBlock(Block block, ClearingResult result)
    {
        var ratio = result.Accepted.Block.GetValueOrDefault(block.Id);
        var legs = block.Profile.Where(leg => leg.T == result.FlexiblePeriod.GetValueOrDefault(block.Id, leg.T));
        return new("block_orders", block.Id, block.Zone, block.Price, [.. legs.Select(leg => (leg.T, ratio * leg.Q))]);
    }
}
