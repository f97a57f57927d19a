using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Files;

/// <summary>Which book to take from a file, and how to bucket it.</summary>
/// <param name="At">The time of the book. Default: the file's last event.</param>
/// <param name="Areas">For an EPEX file, the delivery areas whose orders count. Default: all.</param>
public sealed record BookQuery(Asset Asset, DateTimeOffset? At = null, IReadOnlyList<string>? Areas = null)
{
    /// <summary>The names under which the book is stored. Default: from the file.</summary>
    public (string Exchange, string DeliveryArea)? Book { get; init; }

    /// <summary>Volume to take off the book before it is cut.</summary>
    public IReadOnlyList<PositionLine>? Blocked { get; init; }

    /// <summary>The one length of product that a feed of updates carries. Default: all.</summary>
    internal TimeSpan? Length { get; init; }
}
