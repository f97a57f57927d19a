namespace GridWorkers.Contracts.OrderBooks;

/// <summary>The buckets of every asset of a book's newest snapshot.</summary>
public record BucketsResult
{
    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    /// <summary>Rises by one with each result of a book, so that a subscriber can drop a late one.</summary>
    public required long Revision { get; init; }

    public required DateTimeOffset SnapshotTime { get; init; }

    public required IReadOnlyList<AssetBuckets> Assets { get; init; }
}

public sealed record AssetBuckets(string AssetId, IReadOnlyList<PeriodBuckets> Periods);

/// <param name="Buy">What the asset can buy, cheapest first.</param>
/// <param name="Sell">What it can sell, dearest first.</param>
/// <param name="BuyShortfallMw">Blocked purchases that the book could not cover.</param>
public sealed record PeriodBuckets(
    DateTimeOffset DeliveryStart,
    DateTimeOffset DeliveryEnd,
    IReadOnlyList<Bucket> Buy,
    IReadOnlyList<Bucket> Sell,
    decimal BuyShortfallMw,
    decimal SellShortfallMw);

public readonly record struct Bucket(decimal Price, decimal MaxVolumeMw);

/// <summary>The answer to a snapshot or a position.</summary>
public sealed record BucketsReady : BucketsResult, IWorkerEvent
{
    public string Type => MessageTypes.BucketsReady;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }
}
