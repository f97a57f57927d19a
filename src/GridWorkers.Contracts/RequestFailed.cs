namespace GridWorkers.Contracts;

public record FailureResult
{
    public required IReadOnlyList<RequestError> Errors { get; init; }
}

/// <summary>A message that was stored and refused, with all its errors.</summary>
public sealed record RequestFailed : FailureResult, IWorkerEvent
{
    public string Type => MessageTypes.RequestFailed;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>With <see cref="DeliveryArea"/>, the book that the message was about, if any.</summary>
    public string? Exchange { get; init; }

    public string? DeliveryArea { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}
