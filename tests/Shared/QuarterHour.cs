using System.Text.Json;
using System.Text.Json.Nodes;

namespace GridWorkers.Tests;

/// <summary>
/// Messages of a book with one quarter hour and the asset a, of 4 MW. Times are seconds after <see cref="Noon"/>.
/// </summary>
internal static class QuarterHour
{
    private const string Delivery = "2025-08-04T14:00:00Z";

    public static DateTimeOffset Noon { get; } = new(2025, 8, 4, 12, 0, 0, TimeSpan.Zero);

    /// <summary>It has 10 MW at 90, and unless <paramref name="cheap"/> is false, order 1 with 2 MW at 50.</summary>
    public static string Snapshot(long? sequence, double time, long? session = null, bool cheap = true)
    {
        object dear = new { orderId = 2, price = 90, quantity = 10 };
        return Message("orderbook-snapshot", new
        {
            sequence,
            session,
            snapshotTime = Noon.AddSeconds(time),
            assets = new[] { new { assetId = "a", approach = "vwap", maxPowerMw = 4, bucketSizeMw = 1 } },
            orderbook = Rows(cheap ? [new { orderId = 1, price = 50, quantity = 2 }, dear] : [dear]),
        });
    }

    /// <summary>Adds 1 MW at this price.</summary>
    public static string Offer(long sequence, double time, int price, long? session = null) =>
        Update(sequence, time, session, Rows([new { orderId = price, price, quantity = 1 }]));

    /// <summary>Removes order 1.</summary>
    public static string Removal(long sequence, double time, long? session = null) =>
        Update(sequence, time, session, Rows([new { orderId = 1, quantity = 0 }]));

    public static string Heartbeat(long sequence, double time, long? session = null) =>
        Update(sequence, time, session, []);

    /// <summary>1 MW, at 95 at most.</summary>
    public static string Claim(int version, string assetId = "a", double? expires = null) =>
        Message("position-blocked", new
        {
            positionId = "plan",
            assetId,
            version,
            expiresAt = expires is { } end ? Noon.AddSeconds(end) : (DateTimeOffset?)null,
            positions = new[] { new { deliveryStart = Delivery, volumeBoughtMw = 1, maxBuyPrice = 95 } },
        });

    public static string Request() => Message("buckets-request", new { });

    private static string Update(long sequence, double time, long? session, object[] changes) =>
        Message("orderbook-update", new { sequence, session, updateTime = Noon.AddSeconds(time), changes });

    private static object[] Rows(object[] sellOrders) =>
        [new { deliveryStartTime = Delivery, type = "QuarterHour", sellOrders }];

    private static string Message(string type, object members)
    {
        var message = JsonSerializer.SerializeToNode(members)!.AsObject();
        message.RemoveAll(member => member.Value is null);
        message.Insert(0, "type", type);
        message["requestId"] = Guid.NewGuid().ToString();
        message["exchange"] = "EPEX";
        message["deliveryArea"] = "TTG";
        return message.ToJsonString();
    }

    private static void RemoveAll(this JsonObject message, Func<KeyValuePair<string, JsonNode?>, bool> isUnwanted)
    {
        foreach (var member in message.Where(isUnwanted).ToList())
        {
            message.Remove(member.Key);
        }
    }
}
