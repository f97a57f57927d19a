using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridWorkers.Contracts;

/// <summary>Writes times as <c>2025-08-04T14:45:00Z</c>, with a fraction only where there is one.</summary>
public sealed class UtcTimeConverter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetDateTimeOffset();

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.UtcDateTime);
}
