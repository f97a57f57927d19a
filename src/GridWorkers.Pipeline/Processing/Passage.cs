using System.Diagnostics;
using System.Text;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Processing;

/// <summary>One message on its way through the step: its names, its trace, and what has been found and timed so far.</summary>
internal sealed class Passage : IDisposable
{
    private const int GeneratedIdLength = 20;
    private const int KeptOfOversize = 1 << 20;

    private readonly DateTime receivedAt = DateTime.UtcNow;
    private readonly Activity? span;
    private TimeSpan decoding, computing;

    public Passage(RequestKind kind, Delivery delivery)
    {
        var header = MessageHeader.Read(delivery.Body);
        (Kind, Delivery, Digest) = (kind, delivery, Delivery.Digest(kind.Type, delivery.Body));

        // Taken from the digest, so that the same message has the same ID in every store.
        RequestId = header.RequestId ?? Digest[..GeneratedIdLength];
        span = Signals.StartConsume(kind.Type, RequestId, delivery.TraceParent ?? header.TraceParent);
    }

    public RequestKind Kind { get; }

    public Delivery Delivery { get; }

    public string Digest { get; }

    public string RequestId { get; }

    public Findings Findings { get; } = new();

    public TimeSpan Age => DateTime.UtcNow - receivedAt;

    public Job? Decode() => Timed("decode", () => Kind.Decode(Delivery.Body, Findings), ref decoding);

    public T Compute<T>(Func<T> compute) => Timed("compute", compute, ref computing);

    public Activity? StartSpan(string name, ActivityKind kind = ActivityKind.Internal) =>
        Signals.Start(name, RequestId, span?.Context ?? default, kind);

    /// <summary>Stores the message with its outcome. Null where the same bytes are stored already.</summary>
    /// <param name="inBook">Adds the message's place in its book to the entry.</param>
    public async Task<Answer?> AppendAsync(Session session, Outcome outcome, Findings late, Func<JournalEntry, JournalEntry>? inBook = null)
    {
        if (Delivery.Retries is { } failed)
        {
            await session.RetireAsync(failed);
        }

        var whole = Delivery.Body.Length <= MessageLimits.MaxBytes;
        var named = Kind.IsBook && inBook is null && outcome.Unrepeatable is null && outcome.EventType == MessageTypes.RequestFailed
            ? NamedBook()
            : null;
        var entry = new JournalEntry
        {
            Digest = Digest,
            MessageType = Kind.Type,
            RequestId = JournalEntry.Searchable(RequestId),
            RawRequestId = RequestId.Contains('\0') ? Encoding.UTF8.GetBytes(RequestId) : null,
            EventType = outcome.EventType,
            EventId = Guid.CreateVersion7().ToString(),
            Exchange = named?.Exchange,
            DeliveryArea = named?.DeliveryArea,
            Unrepeatable = whole ? outcome.Unrepeatable : Unrepeatables.Truncated,
            TraceParent = span?.Id,
            ReceivedAt = receivedAt,
            DecodeMs = decoding.TotalMilliseconds,
            ComputeMs = computing.TotalMilliseconds,
        };
        IReadOnlyList<RequestError> warnings = [.. Findings.Warnings.Union(late.Warnings)];
        var payload = outcome.Payload with
        {
            Warnings = warnings.Count > 0 ? OutcomeJson.Write(warnings, EventsJson.Default.IReadOnlyListRequestError) : null,
        };
        return await session.AppendAsync(inBook?.Invoke(entry) ?? entry, payload, whole ? Delivery.Body : Delivery.Body[..KeptOfOversize]);
    }

    public void Finish(Answer answer)
    {
        var failed = answer.Entry.EventType == MessageTypes.RequestFailed;
        span?.SetTag("gridworkers.outcome", answer.Entry.EventType).SetStatus(failed ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        Signals.Answered(Kind.Type, answer.IsRepeat ? "repeat" : answer.Entry.EventType, Age);
    }

    public void Dispose() => span?.Dispose();

    // A bad message still belongs to the history of the book that it names.
    private BookKey? NamedBook()
    {
        var ignored = new Findings();
        var names = MessageJson.Read(
            Delivery.Body, ignored, message => new[] { message["exchange"].Text(), message["deliveryArea"].Text() });
        return names is null || ignored.HasErrors ? null : new BookKey(names[0], names[1]);
    }

    private T Timed<T>(string name, Func<T> work, ref TimeSpan took)
    {
        using var child = StartSpan(name);
        var started = Stopwatch.GetTimestamp();
        var result = work();
        took = Stopwatch.GetElapsedTime(started);
        return result;
    }
}
