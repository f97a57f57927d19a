using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.OrderBooks;

/// <summary>A whole order book at one time, and the assets that want buckets from it.</summary>
public sealed record OrderBookSnapshot
{
    public string Type { get; } = MessageTypes.OrderBookSnapshot;

    public string? RequestId { get; init; }

    public required string Exchange { get; init; }

    public required string DeliveryArea { get; init; }

    public required DateTimeOffset SnapshotTime { get; init; }

    /// <summary>The number of the last update that it holds. Only a numbered snapshot takes updates.</summary>
    public long? Sequence { get; init; }

    /// <summary>Rises each time the publisher starts its numbers again, as the time of connecting does.</summary>
    public long? Session { get; init; }

    /// <summary>The zone of times that state none, such as <c>Europe/Berlin</c>.</summary>
    public string? TimeZone { get; init; }

    public required IReadOnlyList<Asset> Assets { get; init; }

    /// <summary>Positions that hold for this snapshot alone.</summary>
    public IReadOnlyList<PositionLine>? BlockedCapacities { get; init; }

    /// <summary>Bucket this snapshot by itself, as revision 0, and leave the live book as it is.</summary>
    public bool? Standalone { get; init; }

    /// <summary>The VATP rows: base64 of their gzipped JSON.</summary>
    public required string Orderbook { get; init; }
}

/// <summary>How one battery wants the book cut into buckets.</summary>
public sealed record Asset
{
    public required string AssetId { get; init; }

    public required Approach Approach { get; init; }

    /// <summary>0 is a battery out of service.</summary>
    public required decimal MaxPowerMw { get; init; }

    /// <summary>Replaces <see cref="MaxPowerMw"/> for buying.</summary>
    public decimal? MaxBuyMw { get; init; }

    /// <summary>Replaces <see cref="MaxPowerMw"/> for selling.</summary>
    public decimal? MaxSellMw { get; init; }

    /// <summary>Not needed for <see cref="Approach.Whole"/>.</summary>
    public decimal? BucketSizeMw { get; init; }

    /// <summary>Merges buckets of one price. Default: true.</summary>
    public bool? GroupByPrice { get; init; }

    /// <summary>Only rows of this type, such as <c>QuarterHour</c>.</summary>
    public string? DeliveryLength { get; init; }

    /// <summary>The start of a half-open window or, without an end, of the one period wanted.</summary>
    public DateTimeOffset? DeliveryStart { get; init; }

    public DateTimeOffset? DeliveryEnd { get; init; }

    /// <summary>In periods that start later, every bucket offers the full power.</summary>
    public DateTimeOffset? LastTradedStart { get; init; }
}

[JsonConverter(typeof(WordConverter<Approach>))]
public enum Approach
{
    /// <summary>The best orders, uncut.</summary>
    Whole,

    /// <summary>Equal buckets, each at the worst price needed to fill it.</summary>
    Max,

    /// <summary>Equal buckets, each at its volume-weighted price.</summary>
    Vwap,
}
