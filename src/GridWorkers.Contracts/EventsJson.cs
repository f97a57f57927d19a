using System.Text.Json.Serialization;

namespace GridWorkers.Contracts;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(UtcTimeConverter)])]
[JsonSerializable(typeof(SkipResult))]
[JsonSerializable(typeof(FailureResult))]
[JsonSerializable(typeof(RequestSkipped))]
[JsonSerializable(typeof(RequestFailed))]
[JsonSerializable(typeof(IReadOnlyList<RequestError>))]
public sealed partial class EventsJson : JsonSerializerContext;
