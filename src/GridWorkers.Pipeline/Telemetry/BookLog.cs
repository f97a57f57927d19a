using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>The log lines about order books.</summary>
internal static partial class BookLog
{
    [LoggerMessage(
        Log.AnsweredId,
        LogLevel.Information,
        "{RequestId}: {MessageType} gave {Outcome} ({Reason}) in {Milliseconds:F1} ms (repeat: {Repeat})")]
    public static partial void Skipped(
        this ILogger log,
        string requestId,
        string messageType,
        string outcome,
        string reason,
        bool repeat,
        double milliseconds);

    [LoggerMessage(
        50, LogLevel.Warning, "{RequestId}: the status of {Exchange}/{DeliveryArea} is now {Status}: {Detail}")]
    public static partial void StatusChanged(
        this ILogger log, string requestId, string exchange, string deliveryArea, string status, string detail);

    [LoggerMessage(51, LogLevel.Debug, "The status of the books was not checked this time: {Cause}")]
    public static partial void StatusUnchecked(this ILogger log, string cause);
}
