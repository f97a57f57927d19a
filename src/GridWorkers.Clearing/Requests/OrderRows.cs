using Cell = (string Column, string? Member, object? Value);

namespace GridWorkers.Clearing.Requests;

/// <summary>A market's orders as the tables of a request.</summary>
internal static class OrderRows
{
    public static IEnumerable<Table> Of(Market market)
    {
        var periods = market.Periods.ToHashSet();
        var complex = market.ComplexOrders.Index().Where(each => !each.Item.IsScalable);
        var scalable = market.ComplexOrders.Index().Where(each => each.Item.IsScalable);
        return
        [
            new("step_orders", "steps", market.Steps.Select((step, k) => Step($"steps[{k}]", step))),
            new("piecewise_linear_orders", "slopes", market.Slopes.Select(Slope)),
            new("block_orders", "blocks", market.Blocks.Select((block, k) => Block(block, k, periods))),
            new("complex_orders", "complexOrders", complex.Select(each => Head(each.Item, each.Index, periods))),
            new("complex_step_orders", "complexOrders", complex.SelectMany(each => Steps(each.Item, each.Index))),
            new(
                "scalable_complex_orders",
                "complexOrders",
                scalable.Select(each => Head(each.Item, each.Index, periods))),
            new("scalable_step_orders", "complexOrders", scalable.SelectMany(each => Steps(each.Item, each.Index))),
            new("storage_orders", "storage", market.Storage.Select(Storage)),
        ];
    }

    private static Row Storage(StorageOrder order, int index) => new(
        $"storage[{index}]",
        ("id", "id", order.Id),
        ("zone", "zone", order.Zone),
        ("max_power", "maxPower", order.MaxPower),
        ("capacity", "capacity", order.Capacity),
        ("efficiency", "efficiency", order.Efficiency),
        ("initial_charge", "initialCharge", order.InitialCharge),
        ("cost", "cost", order.Cost));

    private static Row Step(string path, CurveOrder step, params Cell[] more) =>
        Curve(path, step, [("p", "p0", step.P0), .. more]);

    private static Row Slope(CurveOrder slope, int index) =>
        Curve($"slopes[{index}]", slope, [("p0", "p0", slope.P0), ("p1", "p1", slope.P1)]);

    private static Row Curve(string path, CurveOrder order, Cell[] more) => new(
        path,
        [
            ("id", "id", order.Id),
            ("zone", "zone", order.Zone),
            ("t", "t", order.T),
            ("q", "q", order.Q),
            ("length", "length", order.Length),
            .. more,
        ]);

    private static Row Block(Block block, int index, HashSet<int> periods) => new(
        $"blocks[{index}]",
        [
            ("id", "id", block.Id),
            ("zone", "zone", block.Zone),
            ("block_type", "type", block.Type.ToString()),
            ("code_prm", "code", block.Code),
            ("p", "price", block.Price),
            ("MAR", "mar", block.Mar),
            .. block.Profile.Index().Where(leg => periods.Contains(leg.Item.T))
                .Select(Cell (leg) => ($"q{leg.Item.T}", $"profile[{leg.Index}]", leg.Item.Q)),
        ]);

    private static Row Head(ComplexOrder order, int index, HashSet<int> periods)
    {
        Cell[] variableTerm = order.IsScalable ? [] : [("variable_term", "variableTerm", order.VariableTerm)];
        return new(
            $"complexOrders[{index}]",
            [
                ("id", "id", order.Id),
                ("condition", "condition", order.Condition.ToString()),
                ("fixed_term", "fixedTerm", order.FixedTerm),
                ("load_gradient", "gradient", order.Gradient),
                .. variableTerm,
                .. order.MinimumPower.Where(least => order.IsScalable && periods.Contains(least.Key))
                    .Select(Cell (least) => ($"MAP{least.Key}", $"minimumPower[{least.Key}]", least.Value)),
            ]);
    }

    private static IEnumerable<Row> Steps(ComplexOrder order, int index)
    {
        Cell parent = (order.IsScalable ? "scalable_order_id" : "complex_order_id", null, order.Id);
        return order.Steps.Select((step, k) => Step($"complexOrders[{index}].steps[{k}]", step, parent));
    }
}
