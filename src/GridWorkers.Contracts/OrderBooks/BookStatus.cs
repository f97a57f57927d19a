using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.OrderBooks;

/// <summary>Whether a book follows its publisher.</summary>
[JsonConverter(typeof(WordConverter<FeedStatus>))]
public enum FeedStatus
{
    Live,

    /// <summary>An update has waited too long for an earlier message. The publisher should send a snapshot.</summary>
    Gap,

    /// <summary>No snapshot or update has been applied for too long.</summary>
    Silent,

    /// <summary>Messages are refused because the book's time is in the future. A snapshot mends it.</summary>
    Clock,
}

public record BookStatusResult
{
    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    public required FeedStatus Status { get; init; }

    /// <summary>When the status began. It rises with each change, so that a subscriber can drop a late event.</summary>
    public required DateTimeOffset Since { get; init; }

    public required long Revision { get; init; }

    public long? Sequence { get; init; }

    public long? Session { get; init; }

    /// <summary>In a gap: the update that the book waits for. Absent before its first numbered snapshot.</summary>
    public long? ExpectedSequence { get; init; }
}

/// <summary>A book's status has changed. Unlike the other events, it answers no message.</summary>
public sealed record BookStatus : BookStatusResult, IWorkerEvent
{
    public string Type => MessageTypes.BookStatus;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }
}
