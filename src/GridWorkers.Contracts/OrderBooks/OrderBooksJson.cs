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
public sealed partial class OrderBooksJson : JsonSerializerContext;
