using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Messages;

/// <summary>What a message came to, before it is stored.</summary>
internal sealed record Outcome(string EventType, Payload Payload)
{
    /// <summary>One of <see cref="Unrepeatables"/>.</summary>
    public string? Unrepeatable { get; init; }

    public static Outcome Completed(string eventType, byte[] result) => new(eventType, new Payload { Result = result });

    public static Outcome Skipped(string reason) =>
        Completed(MessageTypes.RequestSkipped, OutcomeJson.Write(new SkipResult { Reason = reason }, EventsJson.Default.SkipResult));

    public static Outcome Failed(Findings findings) =>
        Completed(
            MessageTypes.RequestFailed,
            OutcomeJson.Write(new FailureResult { Errors = findings.Errors }, EventsJson.Default.FailureResult));

    /// <summary>A failure that says nothing about the message's content, so that another run need not repeat it.</summary>
    public static Outcome Accident(string code, string message, string unrepeatable)
    {
        var findings = new Findings();
        findings.Error(code, "$", Secrets.Redact(message));
        return Failed(findings) with { Unrepeatable = unrepeatable };
    }

    public static Outcome Fault(Exception exception) =>
        Accident(ErrorCodes.Internal, $"A fault in GridWorkers: {exception.GetType().Name}: {exception.Message}", Unrepeatables.Faulted);
}
