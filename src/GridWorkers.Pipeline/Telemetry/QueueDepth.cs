namespace GridWorkers.Pipeline.Telemetry;

/// <summary>One of the broker's queues at a moment.</summary>
/// <param name="Messages">Those that wait. One that a worker has in hand is not counted.</param>
/// <param name="IsDeadLetters">Whether it keeps messages that could not be stored. No worker consumes those.</param>
internal sealed record QueueDepth(string Name, long Messages, long Consumers, bool IsDeadLetters);
