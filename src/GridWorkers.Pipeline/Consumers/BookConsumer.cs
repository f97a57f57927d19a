using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>What the consumers of an order book's messages share.</summary>
internal abstract class BookConsumer(string type) : RequestConsumer(type, Name)
{
    public const string Name = "orderbooks";

    public override bool IsOrdered => true;

    public override BookPlace? PlaceOf(ReadOnlyMemory<byte> body)
    {
        var naming = new Findings();
        var place = MessageJson.Read(
            body, naming, message => new BookPlace(message["exchange"].Text(), message["deliveryArea"].Text()));
        return naming.HasErrors ? null : place;
    }
}
