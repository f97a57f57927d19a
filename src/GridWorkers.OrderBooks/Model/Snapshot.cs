using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks;

/// <summary>There is one book per exchange and delivery area.</summary>
public readonly record struct BookKey(string Exchange, string DeliveryArea);

/// <summary>
/// A decoded <c>orderbook-snapshot</c>. It never changes, so one decode serves all assets and all later positions.
/// </summary>
public sealed record Snapshot
{
    public required BookKey Book { get; init; }

    public required DateTimeOffset Time { get; init; }

    /// <summary>The number of the last update that it holds; null in a feed without numbers.</summary>
    public long? Sequence { get; init; }

    /// <summary>Rises each time the publisher starts its numbers again; null where it names none.</summary>
    public long? Session { get; init; }

    /// <summary>In order of start, the shorter first.</summary>
    public required IReadOnlyList<Product> Products { get; init; }

    public required IReadOnlyList<Asset> Assets { get; init; }

    public IReadOnlyList<PositionLine> Blocked { get; init; } = [];

    public bool IsStandalone { get; init; }
}
