using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.OrderBooks;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(OrderBookSnapshot))]
[JsonSerializable(typeof(PositionBlocked))]
[JsonSerializable(typeof(BucketsResult))]
[JsonSerializable(typeof(BucketsReady))]
[JsonSerializable(typeof(OrderBookUpdate))]
[JsonSerializable(typeof(BucketsRequest))]
[JsonSerializable(typeof(BucketsChanged))]
[JsonSerializable(typeof(BookStatusResult))]
[JsonSerializable(typeof(BookStatus))]
public sealed partial class OrderBooksJson : JsonSerializerContext;
