using System.Buffers;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Tests;

/// <summary>A book that takes messages as text, and keeps its own state.</summary>
internal sealed class Desk
{
    public BookState State { get; private set; } = Books.Empty;

    public Receipt Receipt { get; set; } = Receipt.None;

    public BucketsResult Buckets => EventOf(State.Query(Receipt));

    public static BucketsResult EventOf(BookStep step)
    {
        var json = new ArrayBufferWriter<byte>();
        Bucketing.WriteEvent(step, json, new Findings());
        return JsonSerializer.Deserialize(json.WrittenSpan, OrderBooksJson.Default.BucketsResult)!;
    }

    /// <summary>Each asset's and period's buckets, in a form that can be compared.</summary>
    public static Dictionary<string, string> Periods(BucketsResult result) => result.Assets
        .SelectMany(asset => asset.Periods.Select(period => (Key: $"{asset.AssetId} {period.DeliveryStart:O}", period)))
        .ToDictionary(each => each.Key, each => JsonSerializer.Serialize(each.period));

    public BookStep Send(string message)
    {
        var field = Json.Field(message, new Findings());
        var step = field["updateTime"].Exists ? State.Apply(UpdateDecoder.Decode(field)!, Receipt) : null;
        step ??= field["positionId"].Exists
            ? State.Apply(PositionDecoder.Decode(field)!, Receipt)
            : State.Apply(SnapshotDecoder.Decode(field)!, Receipt);
        State = step.State;
        return step;
    }

    public IEnumerable<(Side, Order)> Orders() => State.Snapshot!.Products.SelectMany(product =>
        product.SellOrders.ToArray().Select(order => (Side.Buy, order))
            .Concat(product.BuyOrders.ToArray().Select(order => (Side.Sell, order))));

    public string Buys(string assetId) =>
        Buckets.Assets.Single(asset => asset.AssetId == assetId).Periods[0].Buy.Text();
}
