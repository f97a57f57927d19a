using System.Text.Json;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>
/// Messages for one book, whose only sell orders are 1 MW at each price from 1 to 40.
/// Its best price shows what is blocked.
/// </summary>
internal static class Messages
{
    private const string Delivery = "2025-08-05T14:00:00Z";

    public static string Snapshot(int second, string? id = null) => JsonSerializer.Serialize(new
    {
        type = "orderbook-snapshot",
        requestId = id ?? $"s{second}",
        exchange = "EPEX",
        deliveryArea = "TEST",
        snapshotTime = new DateTime(2025, 8, 4, 12, 0, 0, DateTimeKind.Utc).AddSeconds(second),
        assets = new[] { new { assetId = "a", approach = "max", maxPowerMw = 2, bucketSizeMw = 1 } },
        orderbook = new[]
        {
            new
            {
                deliveryStartTime = Delivery,
                type = "Hour",
                sellOrders = Enumerable.Range(1, 40).Select(price => new { price, quantity = 1 }),
            },
        },
    });

    public static string[] Snapshots(int count) => [.. Enumerable.Range(1, count).Select(second => Snapshot(second))];

    public static string Position(string name, int version, int mw) => JsonSerializer.Serialize(new
    {
        type = "position-blocked",
        requestId = $"{name}{version}",
        exchange = "EPEX",
        deliveryArea = "TEST",
        positionId = name,
        version,
        positions = new[] { new { deliveryStart = Delivery, volumeBoughtMw = mw } },
    });

    /// <summary>
    /// Any 21 of its 40 blocks beat the best valid result and have no prices, so no-good cuts never come to an end.
    /// </summary>
    public static string EndlessClearing(int seconds = 600) => JsonSerializer.Serialize(new
    {
        type = "clearing-request",
        requestId = "endless",
        options = new { cutStrategy = "no-good", timeLimitSeconds = seconds },
        market = new
        {
            periods = new[] { new { period = 1 } },
            step_orders = new[] { new { id = 1, t = 1, p = 100, q = -205 }, new { id = 2, t = 1, p = 49, q = -100 } },
            block_orders = Enumerable.Range(1, 40)
                .Select(id => new { id, block_type = "normal", p = 50 + (id / 1000.0), q1 = 10, MAR = 1 }),
        },
    });

    /// <summary>Snapshots and positions, some repeated. In any order, they leave 1 + 2 + 3 MW blocked.</summary>
    public static string[] Shuffled(int count)
    {
        string Message(int k)
        {
            if (k % 2 == 0)
            {
                return Snapshot(k);
            }

            var isLastVersion = k >= count - 6;
            return Position($"p{k % 3}-", k, isLastVersion ? 1 + (k % 3) : 9);
        }

        string[] messages = [.. Enumerable.Range(0, count).Select(Message)];
        messages = [.. messages, .. messages.Where((_, k) => k % 5 == 0)];
        new Random(1).Shuffle(messages);
        return messages;
    }

    public static int Blocked(JsonElement bucketsReady)
    {
        var period = bucketsReady.GetProperty("assets")[0].GetProperty("periods")[0];
        return period.GetProperty("buy")[0].GetProperty("price").GetInt32() - 1;
    }
}
