using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Bus;

/// <summary>A queue of order books' messages.</summary>
/// <param name="Window">How many of them a process holds at once.</param>
/// <param name="ConsumerOf">Takes a message's routing key and its bytes.</param>
internal sealed record BookQueue(string Name, int Window, Func<string, ReadOnlyMemory<byte>, QueueConsumer> ConsumerOf)
{
    /// <summary>For one book's messages of every type, snapshots among them.</summary>
    private const int OwnWindow = 128;

    /// <summary>Whether it holds the messages of many books, so that some may have to pass others.</summary>
    public bool IsShared { get; init; }

    /// <summary>The queues of this process's own books or, where it has none, the queue of each type.</summary>
    public static List<BookQueue> All(Topology topology, List<QueueConsumer> consumers)
    {
        // A message that an operator has moved back may have lost its key. One of no known type is refused by any.
        QueueConsumer ByType(string key, ReadOnlyMemory<byte> body) =>
            consumers.Find(each => key.StartsWith($"{each.Queue}.", StringComparison.Ordinal))
            ?? consumers.Find(each => each.Queue == MessageHeader.Read(body.Span).Type)
            ?? consumers[0];

        return topology.OwnQueues.Count > 0
            ? [.. topology.OwnQueues.Select(name => new BookQueue(name, OwnWindow, ByType))]
            : consumers.ConvertAll(each => new BookQueue(each.Queue, each.Window, (_, _) => each) { IsShared = true });
    }
}
