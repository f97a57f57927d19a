using System.ComponentModel;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Input;

namespace GridWorkers.OrderBooks;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class SnapshotDecoder
{
    private static readonly string[] Fields =
    [
        "type", "requestId", "exchange", "deliveryArea", "snapshotTime", "orderbook", "assets", "blockedCapacities",
        "standalone",
    ];
    private static readonly string[] AddedFields = ["sequence", "timeZone", "session"];

    /// <summary>Null after reporting every error. Bad orders and assets are left out, with warnings.</summary>
    public static Snapshot? Decode(JsonField message) => Decode(message, ordersOnly: false);

    /// <summary>The orders alone, with their IDs even if the snapshot has no number.</summary>
    internal static Snapshot? DecodeOrders(JsonField message) => Decode(message, ordersOnly: true);

    private static Snapshot? Decode(JsonField message, bool ordersOnly)
    {
        message.IsExtendedObjectOf(Fields, AddedFields);
        var book = message.Book();
        var zone = message["timeZone"].Tolerated(BookTimes.Zone);
        var sequence = message["sequence"].Tolerated<long?>(field => field.Sequence());
        var time = message["snapshotTime"].Time(zone);
        var rules = new RowRules(book, zone, sequence is null ? null : time, IsUpdate: false);
        var products = VatpReader.Read(message["orderbook"], ordersOnly ? rules with { KeepsIds = true } : rules);
        var snapshot = new Snapshot
        {
            Book = book,
            Time = time,
            Sequence = sequence,
            Session = message.Session(),
            Products = products,
            Assets = ordersOnly ? [] : GoodAssets(message["assets"], products, zone),
            Blocked = ordersOnly ? [] : message["blockedCapacities"].Optional?.Lines(zone) ?? [],
            IsStandalone = message["standalone"].Optional?.Flag() ?? false,
        };
        return message.Findings.HasErrors ? null : snapshot;
    }

    private static List<Asset> GoodAssets(JsonField list, List<Product> products, TimeZoneInfo? zone)
    {
        var good = new List<Asset>();
        var ids = new HashSet<string>();
        var buckets = 0m;
        var faults = new Findings();
        foreach (var field in list.Items(OrderBookLimits.MaxAssets))
        {
            var before = faults.ErrorCount;
            var asset = AssetReader.Read(field.ReportingTo(faults), zone);
            var wanted = AssetRules.CheckOne(asset, field.Path, products, ids, buckets, faults);
            if (faults.ErrorCount == before)
            {
                good.Add(asset);
                ids.Add(asset.AssetId);
                buckets += wanted;
            }
        }

        if (good.Count == 0)
        {
            faults.FailIn(list.Findings);
        }
        else
        {
            faults.WarnIn(list.Findings, "The asset is left out.");
        }

        foreach (var warning in faults.Warnings)
        {
            list.Findings.Warn(warning.Code, warning.Path, warning.Message);
        }

        return good;
    }
}
