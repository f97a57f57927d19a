using System.Text.Json;
using System.Text.Json.Serialization;
using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Messages;

/// <summary>A receipt as an export carries it.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(StoredReceipt), TypeInfoPropertyName = "Stored")]
internal sealed partial class ReceiptJson : JsonSerializerContext
{
    public static string Write(Receipt receipt) => JsonSerializer.Serialize(
        StoredReceipt.With(new StoredReceipt { ReceivedAt = receipt.At.UtcDateTime }, receipt), Default.Stored);

    /// <summary>Null where it is not one that <see cref="Write"/> could have written.</summary>
    public static Receipt? Read(ReadOnlySpan<byte> json)
    {
        const long Century = 100 * 366 * TimeSpan.MillisecondsPerDay;
        try
        {
            var stored = JsonSerializer.Deserialize(json, Default.Stored);
            var isSound = stored is
            {
                ReceivedAt.Year: >= 1970 and < 3000,
                JudgedAt: null,
                MinRevision: null or < long.MaxValue / 2,
                MaxAheadMs: null or (>= 0 and <= Century),
                MaxAgeMs: null or (>= 0 and <= Century),
                MaxGapMs: null or (>= 0 and <= Century),
            };
            return isSound ? stored!.ToReceipt(0) with { At = StoredReceipt.AsStored(stored.ReceivedAt) } : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
