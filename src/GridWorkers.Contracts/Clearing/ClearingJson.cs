using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Clearing;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(ClearingRequest))]
[JsonSerializable(typeof(ClearingSummary))]
[JsonSerializable(typeof(ClearingResult))]
[JsonSerializable(typeof(ClearingCompleted))]
public sealed partial class ClearingJson : JsonSerializerContext;
