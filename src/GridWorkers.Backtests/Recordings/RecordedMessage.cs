using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Recordings;

/// <summary>One message of a recording.</summary>
/// <param name="Receipt">When it came, if that was stored.</param>
internal sealed record RecordedMessage(FeedLine Line, Receipt? Receipt = null)
{
    public DecodedMessage Decode()
    {
        var findings = new Findings();
        return new(this, MessageJson.Read(Line.Body, findings, Content), findings);
    }

    private static object? Content(JsonField message)
    {
        var type = message["type"].Text();
        return type switch
        {
            MessageTypes.OrderBookUpdate => UpdateDecoder.Decode(message),
            MessageTypes.OrderBookSnapshot => SnapshotDecoder.DecodeOrders(message),
            _ => null,
        };
    }
}

/// <param name="Content">A snapshot or an update. Null for any other message, and after errors.</param>
internal sealed record DecodedMessage(RecordedMessage Recorded, object? Content, Findings Findings);
