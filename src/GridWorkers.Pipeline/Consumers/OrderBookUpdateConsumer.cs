using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Processing;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class OrderBookUpdateConsumer() : BookConsumer(MessageTypes.OrderBookUpdate)
{
    /// <summary>Updates are small, and a commit costs as much as dozens of them.</summary>
    public override int Window => 1024;

    protected override Job? Decode(JsonField message) =>
        UpdateDecoder.Decode(message) is { } update ? new BookJob(update.Book, update) : null;
}
