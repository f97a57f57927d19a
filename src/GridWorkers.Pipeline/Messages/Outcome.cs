using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Pipeline.Messages;

/// <summary>What a message came to, before it is stored.</summary>
internal sealed record Outcome(string EventType, Payload Payload)
{
    /// <summary>One of <see cref="NotComparable"/>.</summary>
    public string? Unrepeatable { get; init; }

    /// <summary>Null for a message that belongs to no book.</summary>
    public BookPlace? Place { get; init; }

    /// <summary>A skip's reason, or a book's new status.</summary>
    public string? Reason { get; init; }

    public bool IsFailure => EventType == MessageTypes.RequestFailed;

    public static Outcome Completed(string eventType, byte[] result) => new(eventType, new Payload { Result = result });

    public static Outcome Skipped(SkipResult skip) =>
        Completed(MessageTypes.RequestSkipped, OutcomeJson.Write(skip, EventsJson.Default.SkipResult)) with
        {
            Reason = skip.Reason,
        };

    public static Outcome Failed(Findings findings) => Completed(
        MessageTypes.RequestFailed,
        OutcomeJson.Write(new FailureResult { Errors = findings.Errors }, EventsJson.Default.FailureResult));

    /// <summary>A failure that says nothing about the message's content, so another run need not repeat it.</summary>
    public static Outcome Accident(string code, string message, string unrepeatable)
    {
        var findings = new Findings();
        findings.Error(code, "$", Secrets.Redact(message));
        return Failed(findings) with { Unrepeatable = unrepeatable };
    }

    public static Outcome Fault(Exception exception) => Accident(
        ErrorCodes.Internal,
        $"A fault in GridWorkers: {exception.GetType().Name}: {exception.Message}",
        NotComparable.Faulted);

    public Outcome WithWarnings(IReadOnlyList<RequestError> warnings)
    {
        if (warnings.Count == 0)
        {
            return this;
        }

        var json = OutcomeJson.Write(warnings, EventsJson.Default.IReadOnlyListRequestError);
        return this with { Payload = Payload with { Warnings = json } };
    }
}
