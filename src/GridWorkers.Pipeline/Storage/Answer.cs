using System.Buffers;
using System.Text.Json;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A message's committed outcome.</summary>
internal sealed record Answer(JournalEntry Entry, Payload Payload)
{
    /// <summary>Whether the message had been answered before, and caused no new work this time.</summary>
    public bool IsRepeat { get; init; }

    /// <summary>The event, with the same bytes each time.</summary>
    public byte[] Event() => Wrap(Payload.Summary ?? Payload.Result);

    /// <summary>The event's three fields around the whole stored result.</summary>
    public byte[] WholeResult() => Wrap(Payload.Result);

    /// <summary>Stands in for an event that is too large for a broker.</summary>
    public byte[] Pointer() => Wrap("""{"resultInStore":true}"""u8);

    private byte[] Wrap(ReadOnlySpan<byte> json)
    {
        var head = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(head, OutcomeJson.WriterOptions))
        {
            writer.WriteStartObject();
            writer.WriteString("type", Entry.EventType);
            writer.WriteString("requestId", Entry.SentRequestId);
            writer.WriteString("eventId", Entry.EventId);
        }

        return [.. head.WrittenSpan, (byte)',', .. json[1..]];
    }
}
