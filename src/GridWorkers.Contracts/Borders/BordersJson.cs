using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Borders;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(BorderRequest))]
[JsonSerializable(typeof(BordersResult))]
[JsonSerializable(typeof(BordersCompleted))]
public sealed partial class BordersJson : JsonSerializerContext;
