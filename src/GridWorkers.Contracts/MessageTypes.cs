namespace GridWorkers.Contracts;

/// <summary>The <c>type</c> of each message and event, which is also the name of its exchange.</summary>
public static class MessageTypes
{
    public const string OrderBookSnapshot = "orderbook-snapshot";
    public const string PositionBlocked = "position-blocked";
    public const string OrderBookUpdate = "orderbook-update";
    public const string BucketsRequest = "buckets-request";
    public const string ClearingRequest = "clearing-request";
    public const string RankingRequest = "ranking-request";
    public const string BorderRequest = "border-request";

    public const string BucketsReady = "buckets-ready";
    public const string BucketsChanged = "buckets-changed";
    public const string ClearingCompleted = "clearing-completed";
    public const string RankingCompleted = "ranking-completed";
    public const string BordersCompleted = "borders-completed";
    public const string RequestSkipped = "request-skipped";
    public const string RequestFailed = "request-failed";
    public const string BookStatus = "book-status";

    public static IReadOnlyList<string> Requests { get; } =
    [
        OrderBookSnapshot, PositionBlocked, ClearingRequest, RankingRequest, BorderRequest, OrderBookUpdate,
        BucketsRequest,
    ];

    public static IReadOnlyList<string> Events { get; } =
    [
        BucketsReady, ClearingCompleted, RankingCompleted, BordersCompleted, RequestSkipped, RequestFailed,
        BucketsChanged, BookStatus,
    ];
}
