using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.OperatorConsole.Views;

internal sealed record ClaimView(DateTimeOffset DeliveryStart, DateTimeOffset? DeliveryEnd, Side Side, decimal PowerMw);

internal sealed record PositionView(
    string PositionId, string? AssetId, long Version, DateTimeOffset? ExpiresAt, List<ClaimView> Claims)
{
    /// <summary>When the last message about it came, even one that was skipped. Null in a book's past.</summary>
    public DateTime? LastHeardAt { get; init; }
}

/// <summary>The market's best prices in a product, whoever has claimed them.</summary>
internal sealed record BestPrices(DateTimeOffset DeliveryStart, DateTimeOffset DeliveryEnd, decimal? Bid, decimal? Ask);

/// <summary>A book in the form of <c>buckets-ready</c>, with what lies behind its buckets.</summary>
internal sealed record BookView(string Exchange, string DeliveryArea, long Revision)
{
    public DateTimeOffset? SnapshotTime { get; init; }

    public long? Sequence { get; init; }

    public long? Session { get; init; }

    /// <summary>Null in a book's past, and before its first snapshot.</summary>
    public FeedStatus? Status { get; init; }

    public DateTime? StatusSince { get; init; }

    /// <summary>True while the book is frozen, and otherwise absent, as in <c>buckets-ready</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Stale => Status is FeedStatus.Gap or FeedStatus.Clock ? true : null;

    public required IReadOnlyList<AssetBuckets> Assets { get; init; }

    public required List<PositionView> Positions { get; init; }

    public required List<BestPrices> Best { get; init; }

    /// <summary>Only from the command. The API gives one product's at a time.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public List<DepthView>? Depth { get; init; }

    public int Held { get; init; }

    public long FirstRevision { get; init; }

    public long LastRevision { get; init; }

    public Entry? Message { get; init; }

    /// <param name="assetId">Null for the buckets of all assets.</param>
    public static BookView Of(BookMoment moment, string? assetId)
    {
        var state = moment.State;
        return new(state.Key.Exchange, state.Key.DeliveryArea, state.Revision)
        {
            SnapshotTime = state.Snapshot?.Time,
            Sequence = state.Snapshot?.Sequence,
            Session = state.Snapshot?.Session,
            Assets = Buckets(assetId is null ? state : ForAsset(state, assetId)),
            Positions =
            [
                .. state.Positions.Values.OrderBy(position => position.Id, StringComparer.Ordinal)
                    .Select(position => ViewOf(position, state)),
            ],
            Best = [.. state.Snapshot?.Products.Select(BestOf) ?? []],
            Held = state.Feed.HeldCount,
            FirstRevision = moment.FirstRevision,
            LastRevision = moment.LastRevision,
            Message = moment.Message is null ? null : new(moment.Message),
        };
    }

    /// <summary>Adds what holds only of the book as it is now.</summary>
    public async Task<BookView> WithPresentAsync(Session session)
    {
        var key = new BookKey(Exchange, DeliveryArea);
        var row = await session.BookRowAsync(key);
        var status = row?.StatusAt(await session.Store.NowAsync(session, TimeProvider.System));
        var heard = await session.LastHeardAsync(key, row?.SnapshotTime);
        return this with
        {
            Status = status?.Status,
            StatusSince = status?.Since,
            Positions = Positions.ConvertAll(position => position with
            {
                LastHeardAt = heard.TryGetValue(position.PositionId, out var time) ? time : null,
            }),
        };
    }

    private static BookState ForAsset(BookState state, string assetId)
    {
        var assets = state.Snapshot?.Assets ?? [];
        var asset = assets.FirstOrDefault(each => each.AssetId == assetId) ?? throw new NotStoredException(
            $"Book {BookHistory.NameOf(state.Key)} has no asset {UserText.Quote(assetId)}. "
            + Names.Hint(assetId, [.. assets.Select(each => each.AssetId)]));
        return new(state.Key, state.Revision, state.Snapshot! with { Assets = [asset] }, state.Positions.Values);
    }

    private static IReadOnlyList<AssetBuckets> Buckets(BookState state)
    {
        if (state.Snapshot is null)
        {
            return [];
        }

        if (!Bucketing.IsWithinLimits(state.Snapshot))
        {
            throw new InvalidDataException("The book has too many buckets to show at once. Ask for one asset.");
        }

        var json = new ArrayBufferWriter<byte>();
        Bucketing.Write(state, json, new Findings());
        return JsonSerializer.Deserialize(json.WrittenSpan, OrderBooksJson.Default.BucketsResult)!.Assets;
    }

    private static PositionView ViewOf(Position position, BookState state)
    {
        var claims = position.Claims!.Select(claim => new ClaimView(
            claim.DeliveryStart,
            claim.DeliveryEnd ?? BookDepth.FindProduct(state, claim.DeliveryStart, null)?.End,
            claim.Side,
            claim.PowerMw));
        return new(position.Id, position.AssetId, position.Version, position.ExpiresAt, [.. claims]);
    }

    private static BestPrices BestOf(Product product)
    {
        static decimal? First(ReadOnlyMemory<Order> orders) => orders.IsEmpty ? null : orders.Span[0].Price;
        return new(product.Start, product.End, First(product.BuyOrders), First(product.SellOrders));
    }
}
