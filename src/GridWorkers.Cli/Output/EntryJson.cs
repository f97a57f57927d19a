using System.Text.Json;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Output;

/// <summary>A journal entry in <c>--json</c> output.</summary>
internal static class EntryJson
{
    /// <summary>The members that name a message.</summary>
    public static void WriteNames(this Utf8JsonWriter writer, JournalEntry entry)
    {
        writer.WriteNumber("seq", entry.Seq);
        writer.WriteString("requestId", entry.SentRequestId);
        writer.WriteString("messageType", entry.MessageType);
    }

    public static void WriteEntry(this Utf8JsonWriter writer, JournalEntry entry)
    {
        writer.WriteNames(entry);
        writer.WriteString("outcome", entry.EventType);
        writer.WriteString("reason", entry.Reason);
        writer.WriteString("eventId", entry.EventId);
        writer.WriteString("exchange", entry.Exchange);
        writer.WriteString("deliveryArea", entry.DeliveryArea);
        writer.WriteString("receivedAt", entry.ReceivedAt);
        writer.WriteString("committedAt", entry.CommittedAt);
        writer.WritePropertyName("publishedAt");
        if (entry.PublishedAt is { } published)
        {
            writer.WriteStringValue(published);
        }
        else
        {
            writer.WriteNullValue();
        }

        writer.WriteNumber("decodeMs", Math.Round(entry.DecodeMs, 3));
        writer.WriteNumber("computeMs", Math.Round(entry.ComputeMs, 3));
        writer.WriteNumber("repeats", entry.Repeats);
        writer.WriteString("traceparent", entry.TraceParent);
    }

    public static void WriteRaw(this Utf8JsonWriter writer, string name, ReadOnlySpan<byte> json)
    {
        writer.WritePropertyName(name);
        writer.WriteRawValue(json, skipInputValidation: true);
    }
}
