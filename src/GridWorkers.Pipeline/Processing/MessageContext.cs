using System.Diagnostics;
using System.Text;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Processing;

/// <summary>One message in hand: its names, its trace, and what has been found and timed so far.</summary>
internal sealed class MessageContext : IDisposable
{
    private const int GeneratedIdLength = 20;
    private const int KeptOfOversize = 1 << 20;

    /// <summary>After a longer wait in this process, as for an outage, a message is judged as if it came now.</summary>
    private static readonly TimeSpan LongWait = TimeSpan.FromSeconds(1);

    private readonly TimeProvider clock;
    private TimeSpan decoding;
    private TimeSpan computing;

    public MessageContext(string type, Delivery delivery, TimeProvider clock, ClockLimits limits, Spans spans)
    {
        this.clock = clock;
        ReceivedAt = StoredReceipt.AsStored(clock.GetUtcNow());
        Receipt = delivery.Receipt ?? limits.ReceiptAt(ReceivedAt);
        Type = type;
        Delivery = delivery;
        Digest = Delivery.Digest(type, delivery.Body.Span);

        // Taken from the digest, so that the same message has the same ID in every store.
        var header = MessageHeader.Read(delivery.Body.Span);
        RequestId = header.RequestId ?? Digest[..GeneratedIdLength];
        var parent = Spans.Parent(delivery.TraceParent ?? header.TraceParent, delivery.TraceState);
        Span = spans.StartConsume(type, RequestId, parent);
    }

    public string Type { get; }

    public Delivery Delivery { get; }

    public string Digest { get; }

    public string RequestId { get; }

    /// <summary>The ID that its event gets, unless it is a repeat.</summary>
    public string EventId { get; } = Guid.CreateVersion7().ToString();

    public DateTime ReceivedAt { get; }

    /// <summary>The clock by which its book judges it.</summary>
    public Receipt Receipt { get; private set; }

    public Activity? Span { get; }

    public Findings Findings { get; } = new();

    /// <summary>Brings the receipt up to date as the message reaches its book, and gives the present.</summary>
    public DateTime Judge(long seq, long? minRevision)
    {
        var now = StoredReceipt.AsStored(clock.GetUtcNow());
        var hasWaited = now - ReceivedAt > LongWait;
        Receipt = Receipt with { Number = seq, MinRevision = minRevision ?? Delivery.Receipt?.MinRevision };
        if (hasWaited && Delivery.Receipt is null)
        {
            // Or its prices would pass for fresh, and a book that others moved on meanwhile for one in the future.
            Receipt = Receipt with { At = now, FirstAt = ReceivedAt };
        }

        return hasWaited ? now : ReceivedAt;
    }

    public T TimeDecoding<T>(Func<T> decode) => Timed("decode", decode, out decoding);

    public T TimeComputing<T>(Func<T> compute) => Timed("compute", compute, out computing);

    /// <summary>Null where nobody records the trace, since no other process sees such a span.</summary>
    public Activity? StartSpan(string name) =>
        Span is { IsAllDataRequested: true } ? Spans.Start(name, RequestId, Span.Context, ActivityKind.Internal) : null;

    /// <summary>What the journal is to hold of this message.</summary>
    public NewMessage ToStore(Outcome outcome, long seq, DateTime now)
    {
        var isWhole = Delivery.Body.Length <= MessageLimits.MaxBytes;
        var entry = new JournalEntry
        {
            Seq = seq,
            Digest = Digest,
            MessageType = Type,
            RequestId = JournalEntry.Searchable(RequestId),
            RawRequestId = RequestId.Contains('\0') ? Encoding.UTF8.GetBytes(RequestId) : null,
            EventType = outcome.EventType,
            Reason = outcome.Reason,
            EventId = EventId,
            Unrepeatable = isWhole ? outcome.Unrepeatable : NotComparable.Truncated,
            TraceParent = Span?.Id,
            ReceivedAt = ReceivedAt,
            CommittedAt = now,
            DecodeMs = decoding.TotalMilliseconds,
            ComputeMs = computing.TotalMilliseconds,
            Release = Release.Current,
        };
        var placed = outcome.Place is null ? entry : StoredReceipt.With(entry.At(outcome.Place), Receipt);
        var answer = new Answer(placed, outcome.Payload);
        return new NewMessage(answer, isWhole ? Delivery.Body : Delivery.Body[..KeptOfOversize]);
    }

    public void Dispose() => Span?.Dispose();

    private T Timed<T>(string name, Func<T> work, out TimeSpan took)
    {
        using var child = StartSpan(name);
        var started = Stopwatch.GetTimestamp();
        var result = work();
        took = Stopwatch.GetElapsedTime(started);
        return result;
    }
}
