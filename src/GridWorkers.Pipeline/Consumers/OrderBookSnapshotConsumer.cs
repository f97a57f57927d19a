using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class OrderBookSnapshotConsumer() : RequestConsumer(new(
    MessageTypes.OrderBookSnapshot, RequestKind.OrderBooks, message =>
        SnapshotDecoder.Decode(message) is { } snapshot ? new BookJob(snapshot) : null));
