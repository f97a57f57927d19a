using System.Buffers;
using System.Text.Json;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A message's committed outcome.</summary>
internal sealed record Answer(JournalEntry Entry, Payload Payload)
{
    /// <summary>Whether the message had been answered before, and caused no new work this time.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>
    /// The event, with the same bytes each time. Past <paramref name="maxBytes"/> it only says that the store has
    /// the result.
    /// </summary>
    public byte[] Event(int maxBytes = int.MaxValue)
    {
        var head = Head();
        var fits = head.Length + (Payload.Summary?.Length ?? Payload.ResultLength) <= maxBytes;
        return [.. head, .. fits ? (Payload.Summary ?? Payload.Result).AsSpan(1) : "\"resultInStore\":true}"u8];
    }

    /// <summary>The event's own fields around the whole stored result.</summary>
    public byte[] WholeResult() => [.. Head(), .. Payload.Result.AsSpan(1)];

    /// <summary>As <see cref="WholeResult"/>, without holding a large one whole.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> WholeResultPieces() =>
        Payload.ResultPieces.Select((piece, index) => index == 0 ? piece[1..] : piece).Prepend(Head());

    /// <summary>What replaces the opening brace of a result.</summary>
    private byte[] Head()
    {
        var head = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(head, OutcomeJson.WriterOptions))
        {
            writer.WriteStartObject();
            writer.WriteString("type", Entry.EventType);
            writer.WriteString("requestId", Entry.SentRequestId);
            writer.WriteString("eventId", Entry.EventId);
            if (Payload.Warnings is { } warnings)
            {
                writer.WritePropertyName("warnings");
                writer.WriteRawValue(warnings, skipInputValidation: true);
            }
        }

        return [.. head.WrittenSpan, (byte)','];
    }
}
