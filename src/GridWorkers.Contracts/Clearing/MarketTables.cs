namespace GridWorkers.Contracts.Clearing;

/// <summary>The tables of a market: its members in a request, and its files in a folder.</summary>
public static class MarketTables
{
    /// <summary>Those of <see cref="Names"/> that only a coupled market needs.</summary>
    public static IReadOnlyList<string> Coupling { get; } =
        ["lines", "line_sets", "line_set_members", "net_position_limits", "lta"];

    public static IReadOnlyList<string> Names { get; } =
    [
        "periods", "zones", "step_orders", "piecewise_linear_orders", "block_orders", "complex_orders",
        "complex_step_orders", "scalable_complex_orders", "scalable_step_orders", "atc", "fb_constraints", "fb_ptdf",
        .. Coupling, "published_prices", "storage_orders",
    ];
}
