using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>Every log line. Those that a message causes carry its request ID.</summary>
internal static partial class Log
{
    public const string Category = "GridWorkers";
    public const int AnsweredId = 1, WarnedId = 2, ProgressId = 3;

    [LoggerMessage(
        AnsweredId,
        LogLevel.Information,
        "{RequestId}: {MessageType} gave {Outcome} in {Milliseconds:F1} ms (repeat: {Repeat})")]
    public static partial void Answered(
        this ILogger log, string requestId, string messageType, string outcome, bool repeat, double milliseconds);

    [LoggerMessage(WarnedId, LogLevel.Warning, "{RequestId}: {Path}: {Detail} ({Code})")]
    public static partial void Warned(this ILogger log, string requestId, string code, string path, string detail);

    [LoggerMessage(ProgressId, LogLevel.Information, "{RequestId}: {Detail}")]
    public static partial void Progress(this ILogger log, string requestId, string detail);

    [LoggerMessage(
        4,
        LogLevel.Error,
        "{RequestId}: a fault in GridWorkers. The message is stored; after a fix, run replay --failed")]
    public static partial void Faulted(this ILogger log, Exception exception, string requestId);

    [LoggerMessage(5, LogLevel.Warning, "{RequestId}: the event stays in the outbox: {Cause}")]
    public static partial void NotSent(this ILogger log, string requestId, string cause);

    [LoggerMessage(6, LogLevel.Warning, "Waiting for {Server}: {Cause}")]
    public static partial void Waiting(this ILogger log, string server, string cause);

    [LoggerMessage(7, LogLevel.Information, "{Server} is back")]
    public static partial void Recovered(this ILogger log, string server);

    [LoggerMessage(8, LogLevel.Debug, "The outbox was not tended this time: {Cause}")]
    public static partial void OutboxUntended(this ILogger log, string cause);

    [LoggerMessage(9, LogLevel.Information, "Serving {Workers} from {Bus}, storing in {Store}")]
    public static partial void Serving(this ILogger log, IEnumerable<string> workers, string bus, string store);

    [LoggerMessage(
        10, LogLevel.Warning, "No broker is set, so no other program can reach these workers. Set GRIDWORKERS_BROKER")]
    public static partial void NoBroker(this ILogger log);

    [LoggerMessage(11, LogLevel.Warning, "{RequestId}: no answer yet. Is a worker serving {MessageType}?")]
    public static partial void Unanswered(this ILogger log, string requestId, string messageType);

    [LoggerMessage(12, LogLevel.Information, "Health checks are at http://{Address}/live and /ready")]
    public static partial void HealthAt(this ILogger log, string address);

    [LoggerMessage(30, LogLevel.Warning, "The database address has settings that are ignored: {Settings}")]
    public static partial void IgnoredSettings(this ILogger log, IEnumerable<string> settings);

    [LoggerMessage(31, LogLevel.Warning, "Telemetry was dropped: the OTLP collector did not take all {Signals}")]
    public static partial void TelemetryDropped(this ILogger log, IEnumerable<string> signals);

    [LoggerMessage(13, LogLevel.Information, "Stopping: finishing or handing back the messages in hand")]
    public static partial void Stopping(this ILogger log);
}
