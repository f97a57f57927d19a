using System.ComponentModel;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Input;

namespace GridWorkers.OrderBooks;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class UpdateDecoder
{
    private static readonly string[] Fields =
        ["type", "requestId", "exchange", "deliveryArea", "sequence", "updateTime", "changes", "timeZone"];
    private static readonly string[] AddedFields = ["session"];

    /// <summary>Null after reporting every error: one bad change fails the whole update.</summary>
    public static BookUpdate? Decode(JsonField message)
    {
        message.IsExtendedObjectOf(Fields, AddedFields);
        var book = message.Book();
        var zone = message["timeZone"].Optional is { } named ? BookTimes.Zone(named) : null;
        var sequence = message["sequence"].Sequence();
        var time = message["updateTime"].Time(zone);
        var changes = VatpReader.Read(message["changes"], new RowRules(book, zone, time, IsUpdate: true));
        var update = new BookUpdate(book, sequence, time, changes) { Session = message.Session() };
        return message.Findings.HasErrors ? null : update;
    }
}
