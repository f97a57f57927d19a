using GridWorkers.Clearing;
using GridWorkers.Clearing.Studies;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Reports.Views;

/// <summary>The table <c>accepted</c>: one row for each order that trades.</summary>
internal static class AcceptedOrders
{
    /// <param name="market">Without it, only the ratios are known.</param>
    public static Sheet Of(ClearingResult result, Market? market)
    {
        var accepted = result.Accepted;
        (string Kind, string Table, IReadOnlyDictionary<string, double> Ratios)[] kinds =
        [
            ("step", "step_orders", accepted.Step),
            ("piecewise", "piecewise_linear_orders", accepted.Piecewise),
            ("block", "block_orders", accepted.Block),
            ("complexStep", "complex_step_orders", accepted.ComplexStep),
            ("scalableStep", "scalable_step_orders", accepted.ScalableStep),
        ];
        var volumes = (market is null ? [] : OrderVolume.Of(market, result))
            .ToDictionary(order => (order.Table, order.Id));
        object?[] Details(string table, string id) => volumes.GetValueOrDefault((table, id)) is { Legs: [_, ..] } order
            ? [order.Zone, order.Legs[0].T, order.Legs.Length, order.Price, Math.Round(order.Legs.Average(Mw), 6)]
            : new object?[5];
        return new(
            "accepted",
            ["kind", "id", "ratio", "zone", "t", "periods", "price", "mw"],
            kinds.SelectMany(
                kind => kind.Ratios,
                object?[] (kind, order) => [kind.Kind, order.Key, order.Value, .. Details(kind.Table, order.Key)]));
    }

    private static double Mw((int T, double Mw) leg) => leg.Mw;
}
