using System.Text.Json.Serialization;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>A stored message, as <c>list --json</c> prints it.</summary>
internal class Entry(JournalEntry entry)
{
    [JsonPropertyOrder(-1)]
    public long Seq => entry.Seq;

    [JsonPropertyOrder(-1)]
    public string RequestId => entry.SentRequestId;

    public string MessageType => entry.MessageType;

    public string Outcome => entry.EventType;

    /// <summary>Why the message was skipped, or the status that its book changed to.</summary>
    public string? Reason => entry.Reason;

    public string EventId => entry.EventId;

    public string? Exchange => entry.Exchange;

    public string? DeliveryArea => entry.DeliveryArea;

    public DateTime ReceivedAt => entry.ReceivedAt;

    public DateTime CommittedAt => entry.CommittedAt;

    public DateTime? PublishedAt => entry.PublishedAt;

    public double DecodeMs => Math.Round(entry.DecodeMs, 3);

    public double ComputeMs => Math.Round(entry.ComputeMs, 3);

    public int Repeats => entry.Repeats;

    public string? Traceparent => entry.TraceParent;

    public long? Revision => entry.Revision;
}
