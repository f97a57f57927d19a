using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class PositionBlockedConsumer() : RequestConsumer(new(
    MessageTypes.PositionBlocked, RequestKind.OrderBooks, message =>
        PositionDecoder.Decode(message) is { } position ? new BookJob(position) : null));
