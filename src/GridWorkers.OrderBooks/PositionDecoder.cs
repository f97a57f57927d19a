using System.ComponentModel;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Input;

namespace GridWorkers.OrderBooks;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class PositionDecoder
{
    private static readonly string[] Fields =
        ["type", "requestId", "exchange", "deliveryArea", "positionId", "version", "expiresAt", "positions"];
    private static readonly string[] AddedFields = ["assetId", "timeZone"];

    /// <summary>Null after reporting every error. A bad limit is one, since ignoring it could cost money.</summary>
    public static Position? Decode(JsonField message) => Decode(message, strictLimits: true);

    /// <summary>For a position that a book has taken already, perhaps under a release that read no limits.</summary>
    public static Position? DecodeStored(JsonField message) => Decode(message, strictLimits: false);

    private static Position? Decode(JsonField message, bool strictLimits)
    {
        message.IsExtendedObjectOf(Fields, AddedFields);
        var zone = message["timeZone"].Tolerated(BookTimes.Zone);
        var position = new Position(
            message.Book(), message["positionId"].Text(), message["version"].WholeNumber(),
            message["expiresAt"].Optional?.Time(zone), message["positions"].Lines(zone, strictLimits))
        {
            AssetId = message["assetId"].Tolerated(id => id.AsString() == "" ? null : id.Text()),
        };
        return message.Findings.HasErrors ? null : position;
    }
}
