using System.ComponentModel;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks.Input;

namespace GridWorkers.OrderBooks;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class BucketsQueryDecoder
{
    /// <summary>Null after reporting every error.</summary>
    public static BucketsQuery? Decode(JsonField message)
    {
        message.IsObjectOf("type", "requestId", "exchange", "deliveryArea");
        var book = message.Book();
        return message.Findings.HasErrors ? null : new BucketsQuery(book);
    }
}
