using System.Text.Json.Serialization;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks;

/// <summary>An order book at one time, and the assets that want buckets from it.</summary>
public sealed record OrderBook
{
    public string Exchange { get; init; } = "unknown";

    public string DeliveryArea { get; init; } = "unknown";

    public required DateTimeOffset SnapshotTime { get; init; }

    [JsonPropertyName("orderbook")]
    public required IReadOnlyList<ProductOrders> Products { get; init; }

    public required IReadOnlyList<Asset> Assets { get; init; }

    /// <summary>Volume to take off the book before it is cut.</summary>
    public IReadOnlyList<PositionLine>? BlockedCapacities { get; init; }
}

/// <summary>The orders, in any order, for one delivery period, which is half-open.</summary>
public sealed record ProductOrders(DateTimeOffset DeliveryStartTime, DateTimeOffset DeliveryEndTime)
{
    public IReadOnlyList<LimitOrder> BuyOrders { get; init; } = [];

    public IReadOnlyList<LimitOrder> SellOrders { get; init; } = [];
}

/// <param name="Price">Per MWh.</param>
/// <param name="Quantity">In MW.</param>
/// <param name="Timestamp">Ranks the orders of one price, the oldest first.</param>
public sealed record LimitOrder(decimal Price, decimal Quantity, DateTimeOffset? Timestamp = null);
