using GridWorkers.Contracts;

namespace GridWorkers.OrderBooks.Feeds;

/// <summary>What a snapshot or an update did to a feed. With no skip and no error, it moved the book.</summary>
/// <param name="Kept">Whether the message was applied, held or remembered.</param>
internal sealed record FeedStep(Feed Feed, bool Kept)
{
    public SkipResult? Skip { get; init; }

    public RequestError? Error { get; init; }

    public IReadOnlyList<RequestError> Warnings { get; init; } = [];

    /// <summary>The updates that were applied: the message itself, and those that waited for it.</summary>
    public IReadOnlyList<BookUpdate> Applied { get; init; } = [];

    /// <summary>Whether the message is superseded only because the book's time is in the future.</summary>
    public bool IsRefusedByClock { get; init; }

    public bool Moved => Skip is null && Error is null;
}
