using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The log lines about queues.</summary>
internal static partial class BusLog
{
    [LoggerMessage(40, LogLevel.Error, "A message could not be stored, and was moved to the queue {Queue}: {Cause}")]
    public static partial void DeadLettered(this ILogger log, string queue, string cause);

    [LoggerMessage(41, LogLevel.Warning, "Messages from {Queue} are stuck. Taking {Window} more, for other books")]
    public static partial void Widened(this ILogger log, string queue, int window);

    [LoggerMessage(42, LogLevel.Warning, "This worker cannot commit, and leaves its messages to others until it can")]
    public static partial void HandingBack(this ILogger log);

    [LoggerMessage(43, LogLevel.Information, "Another worker has the order books. This one stands by")]
    public static partial void StandingBy(this ILogger log);

    [LoggerMessage(44, LogLevel.Information, "Taking order books from {Queues}")]
    public static partial void Consuming(this ILogger log, IEnumerable<string> queues);

    [LoggerMessage(
        45,
        LogLevel.Warning,
        "These queues were declared with RabbitMQ 4's delivery limit, so reading a dead letter 20 times drops it: "
        + "{Queues}. Delete them while they are empty, and they come back without it")]
    public static partial void DeadLettersLimited(this ILogger log, IEnumerable<string> queues);
}
