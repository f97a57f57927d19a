using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Recordings;

/// <summary>What one snapshot or update did to the products that the battery trades.</summary>
/// <param name="Products">Those that changed, as they now stand.</param>
internal sealed record Move(DateTimeOffset Time, long? Sequence, List<Product> Products)
{
    /// <summary>Whether <see cref="Products"/> are all that are listed.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether later messages have come already, so that nobody would trade on this book.</summary>
    public bool IsPaused { get; init; }

    /// <summary>Whether updates are missing between the move before and this one.</summary>
    public bool FollowsLoss { get; init; }
}
