namespace GridWorkers.Contracts.OrderBooks;

/// <summary>The buckets of every asset of a book's newest snapshot.</summary>
public record BucketsResult
{
    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    /// <summary>Rises with each new state of a book, so that a subscriber can drop a late one.</summary>
    public required long Revision { get; init; }

    /// <summary>The time of the last snapshot or update applied.</summary>
    public required DateTimeOffset SnapshotTime { get; init; }

    /// <summary>Its number, where the feed has numbers.</summary>
    public long? Sequence { get; init; }

    /// <summary>The publisher's session, where it names one.</summary>
    public long? Session { get; init; }

    /// <summary>True where the book must not be traded on: it is too old, has a gap, or is dated wrongly.</summary>
    public bool? Stale { get; init; }

    /// <summary>In the answer to a position: what it got.</summary>
    public PositionPrices? Position { get; init; }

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
    decimal SellShortfallMw)
{
    /// <summary>True where the market's best buy order is above its best sell order.</summary>
    public bool? Crossed { get; init; }
}

/// <param name="Lines">In the order of the position's own.</param>
public sealed record PositionPrices(string PositionId, long Version, IReadOnlyList<LinePrices> Lines);

/// <summary>The mean price of all that a position claims in one period, for each side that got volume.</summary>
public sealed record LinePrices
{
    public required DateTimeOffset DeliveryStart { get; init; }

    /// <summary>As the position's line gave it.</summary>
    public DateTimeOffset? DeliveryEnd { get; init; }

    public decimal? BuyPrice { get; init; }

    public decimal? SellPrice { get; init; }
}

public readonly record struct Bucket(decimal Price, decimal MaxVolumeMw);

/// <summary>The answer to an update: only the assets and periods that changed, each period whole.</summary>
public sealed record BucketsChanged : BucketsResult, IWorkerEvent
{
    public string Type => MessageTypes.BucketsChanged;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}

/// <summary>The whole buckets: the answer to a snapshot, a position or a <see cref="BucketsRequest"/>.</summary>
public sealed record BucketsReady : BucketsResult, IWorkerEvent
{
    public string Type => MessageTypes.BucketsReady;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}
