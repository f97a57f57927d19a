using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks;

/// <summary>What a message did to a book.</summary>
/// <param name="Kept">Whether the message became part of the state.</param>
/// <param name="SkipReason">Why a valid message gives no buckets.</param>
public sealed record BookStep(BookState State, bool Kept, string? SkipReason)
{
    /// <summary>The reason with its details.</summary>
    public SkipResult? Skip { get => field ?? (SkipReason is null ? null : new() { Reason = SkipReason }); init; }

    /// <summary>Why the book refused the message.</summary>
    public RequestError? Error { get; init; }

    public IReadOnlyList<RequestError> Warnings { get; init; } = [];

    /// <summary>Set where only the periods that an update changed are due, and not all.</summary>
    public BookChange? Change { get; init; }

    /// <summary>What the message's position got.</summary>
    public PositionPrices? Position { get; init; }

    public bool IsStale { get; init; }

    /// <summary>Whether a snapshot or an update was applied, which shows that the feed is alive.</summary>
    public bool Moved { get; init; }
}

/// <summary>The book before an update, and the delivery starts at which buckets may differ after it.</summary>
public sealed record BookChange(BookState Before, IReadOnlyCollection<DateTimeOffset> Starts);
