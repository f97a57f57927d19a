using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>
/// Messages that bring an empty store to a book's state. They are the stored ones where those are enough; updates are
/// folded into one snapshot, and claims are made again in their order.
/// </summary>
internal static class ExportedState
{
    private const string RequestId = "exported-state";

    public static async Task<byte[]> LineAsync(Session session, long seq) =>
        Line(await session.EntryAsync(seq), await session.BodyAsync(seq));

    public static byte[] Line(JournalEntry entry, byte[] body)
    {
        var line = ExportedLine.Write(entry.MessageType, entry.SentRequestId, body);
        return entry.Revision is null ? line : ExportedLine.WithReceipt(line, entry.Receipt);
    }

    public static async Task<List<byte[]>> BeforeAsync(Session session, BookKey key, long seq)
    {
        var book = await session.LoadBeforeAsync(key, seq);
        var lines = new List<byte[]>();

        // Positions go before the snapshot, so that the state costs one new revision.
        var places = book.State.Positions.Values
            .SelectMany(position => PlacesOf(position).Select(place => (position, place)));
        foreach (var (position, place) in places.OrderBy(each => each.place))
        {
            var isOneMessage = IsPlain(position) && PlacesOf(position).Count == 1;
            lines.Add(isOneMessage
                ? await LineAsync(session, (await session.LastVersionAsync(key, position.Id, seq))!.Seq)
                : UpTo(position, place));
        }

        if (book.State.Snapshot is { } snapshot)
        {
            lines.AddRange(snapshot.Sequence is null
                ? [await LineAsync(session, book.SnapshotSeq!.Value)]
                : Folded(book.State, (await session.EntryAsync(book.LastSeq)).Receipt));
        }

        foreach (var held in book.State.Feed.Held.Select(update => update.Receipt.Number).Order())
        {
            lines.Add(await LineAsync(session, held));
        }

        if (book.State.HasClockFault)
        {
            var refused = await session.LastClockFaultAsync(key, book.SnapshotSeq ?? 0, seq);
            lines.AddRange(refused is null ? [] : [await LineAsync(session, refused.Seq)]);
        }

        return lines;
    }

    /// <summary>Whether it has no owner and no limits, so that it blocks the same whenever it comes.</summary>
    public static bool IsPlain(Position position) =>
        position.AssetId is null && position.Lines.All(line => line is { MaxBuyPrice: null, MinSellPrice: null });

    public static byte[] Release(BookKey key, string id, long version) => Write(new(key, id, version, null, []));

    /// <summary>A numbered book as a snapshot and, where the time of its last snapshot counts, a heartbeat.</summary>
    private static IEnumerable<byte[]> Folded(BookState state, Receipt last)
    {
        var book = state.Snapshot!;
        var origin = state.Feed.Origin;
        var maxAge = state.IsUnannounced ? last.MaxAge : null;
        var receipt = last with { MaxAge = maxAge, FirstAt = null, MinRevision = null };
        if (book.Session is not null || book.Time == origin.Time || !last.KnowsSessions)
        {
            return [ExportedLine.WithReceipt(SnapshotWriter.Write(book, RequestId), receipt)];
        }

        var heartbeat = new OrderBookUpdate
        {
            RequestId = RequestId,
            Exchange = state.Key.Exchange,
            DeliveryArea = state.Key.DeliveryArea,
            Sequence = book.Sequence!.Value,
            UpdateTime = book.Time,
            Changes = [],
        };
        byte[][] lines =
        [
            SnapshotWriter.Write(book with { Time = origin.Time, Sequence = book.Sequence - 1 }, RequestId),
            OutcomeJson.Write(heartbeat, OrderBooksJson.Default.OrderBookUpdate),
        ];
        return lines.Select(line => ExportedLine.WithReceipt(line, receipt));
    }

    private static List<long> PlacesOf(Position position) =>
        [.. position.Claims!.Select(claim => claim.Place).Distinct().DefaultIfEmpty()];

    /// <summary>A version with the claims up to a place. The one with them all has the position's own number.</summary>
    private static byte[] UpTo(Position position, long place)
    {
        var lines = position.Claims!.Where(claim => claim.Place <= place).Select(claim => new PositionLine
        {
            DeliveryStart = claim.DeliveryStart,
            DeliveryEnd = claim.DeliveryEnd,
            VolumeBoughtMw = claim.Side == Side.Buy ? claim.PowerMw : 0,
            VolumeSoldMw = claim.Side == Side.Sell ? claim.PowerMw : 0,
        });
        var version = position.Version - PlacesOf(position).Count(later => later > place);
        return Write(position with { Version = version, Lines = [.. lines] });
    }

    private static byte[] Write(Position position) => OutcomeJson.Write(
        new PositionBlocked
        {
            RequestId = RequestId,
            Exchange = position.Book.Exchange,
            DeliveryArea = position.Book.DeliveryArea,
            PositionId = position.Id,
            AssetId = position.AssetId,
            Version = position.Version,
            ExpiresAt = position.ExpiresAt,
            Positions = position.Lines,
        },
        OrderBooksJson.Default.PositionBlocked);
}
