using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Ranking;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(RankingRequest))]
[JsonSerializable(typeof(RankingResult))]
[JsonSerializable(typeof(RankingCompleted))]
public sealed partial class RankingJson : JsonSerializerContext;
