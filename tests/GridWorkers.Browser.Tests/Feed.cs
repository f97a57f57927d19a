using System.Text.Json;

namespace GridWorkers.Browser.Tests;

/// <summary>The messages of a book with one product, whose best offer is 2 MW at 50 at first.</summary>
internal sealed record Feed(string Exchange, string DeliveryArea, string AssetId = "bess-1")
{
    private const string Delivery = "2025-08-04T14:45:00Z";

    /// <summary>The time of its snapshot. Update n is dated n seconds later.</summary>
    public DateTimeOffset Opening { get; init; } = new(2025, 8, 4, 12, 0, 0, TimeSpan.Zero);

    public string Snapshot(string requestId) => JsonSerializer.Serialize(new
    {
        type = "orderbook-snapshot",
        requestId,
        exchange = Exchange,
        deliveryArea = DeliveryArea,
        sequence = 1,
        snapshotTime = Opening,
        assets = new[] { new { assetId = AssetId, approach = "whole", maxPowerMw = 2 } },
        orderbook = Offer(price: 50, quantity: 2),
    });

    public string Update(int sequence, int price, int quantity = 2, string? requestId = null) =>
        JsonSerializer.Serialize(new
        {
            type = "orderbook-update",
            requestId = requestId ?? $"{DeliveryArea}-{sequence}",
            exchange = Exchange,
            deliveryArea = DeliveryArea,
            sequence,
            updateTime = Opening.AddSeconds(sequence),
            changes = Offer(price, quantity),
        });

    public string Position(string positionId) => JsonSerializer.Serialize(new
    {
        type = "position-blocked",
        requestId = positionId,
        exchange = Exchange,
        deliveryArea = DeliveryArea,
        positionId,
        assetId = AssetId,
        version = 1,
        positions = new[] { new { deliveryStart = Delivery, volumeBoughtMw = 1.5 } },
    });

    private static object[] Offer(int price, int quantity) =>
    [
        new
        {
            deliveryStartTime = Delivery,
            type = "QuarterHour",
            buyOrders = Array.Empty<object>(),
            sellOrders = new[] { new { orderId = "1", price, quantity } },
        },
    ];
}
