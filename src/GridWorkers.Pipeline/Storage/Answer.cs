using System.Buffers;
using System.Text.Json;
using GridWorkers.Contracts;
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
        return head.Length + (Payload.Summary?.Length ?? Payload.ResultLength) <= maxBytes
            ? [.. head, .. (Payload.Summary ?? Payload.Result).AsSpan(1)]
            : [.. Head(namesBook: true), .. "\"resultInStore\":true}"u8];
    }

    /// <summary>The event's own fields around the whole stored result.</summary>
    public byte[] WholeResult() => [.. Head(), .. Payload.Result.AsSpan(1)];

    /// <summary>As <see cref="WholeResult"/>, without holding a large one whole.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> WholeResultPieces() =>
        Payload.ResultPieces.Select((piece, index) => index == 0 ? piece[1..] : piece).Prepend(Head());

    /// <summary>What replaces the opening brace of a result.</summary>
    private byte[] Head() =>
        Head(namesBook: Entry.EventType is MessageTypes.RequestSkipped or MessageTypes.RequestFailed);

    /// <param name="namesBook">False where the result does that itself.</param>
    private byte[] Head(bool namesBook)
    {
        var head = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(head, OutcomeJson.WriterOptions))
        {
            writer.WriteStartObject();
            writer.WriteString("type", Entry.EventType);
            writer.WriteString("requestId", Entry.SentRequestId);
            writer.WriteString("eventId", Entry.EventId);
            if (namesBook && Entry.Book is { } book)
            {
                writer.WriteString("exchange", book.Exchange);
                writer.WriteString("deliveryArea", book.DeliveryArea);
            }

            if (Payload.Warnings is { } warnings)
            {
                writer.WritePropertyName("warnings");
                writer.WriteRawValue(warnings, skipInputValidation: true);
            }
        }

        return [.. head.WrittenSpan, (byte)','];
    }
}
