using System.Text.Json.Serialization;
using GridWorkers.Contracts;

namespace GridWorkers.OrderBooks;

/// <summary>Writes an <see cref="OrderBook"/> as an <c>orderbook-snapshot</c> with plain rows.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(OrderBook))]
internal sealed partial class OrderBookJson : JsonSerializerContext;
