namespace GridWorkers.OrderBooks;

/// <summary>A decoded <c>orderbook-update</c>.</summary>
/// <param name="Changes">
/// As they were listed, and so are each side's orders. Every order has its ID, and one of no power is a removal.
/// </param>
public sealed record BookUpdate(BookKey Book, long Sequence, DateTimeOffset Time, IReadOnlyList<Product> Changes)
{
    /// <inheritdoc cref="Snapshot.Session"/>
    public long? Session { get; init; }
}
