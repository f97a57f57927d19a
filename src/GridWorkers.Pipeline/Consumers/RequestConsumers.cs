using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>Every consumer. Queues, commands and replay all follow from this list.</summary>
internal static class RequestConsumers
{
    public static IReadOnlyList<RequestConsumer> All { get; } =
    [
        new OrderBookSnapshotConsumer(),
        new PositionBlockedConsumer(),
        new ClearingRequestConsumer(),
        new RankingRequestConsumer(),
        new BorderRequestConsumer(),
    ];

    public static IReadOnlyList<string> Workers { get; } = [.. All.Select(consumer => consumer.Kind.Worker).Distinct()];

    /// <summary>A message from a file that names no known type. It has no queue, but is stored and answered like any bad message.</summary>
    public static RequestKind Unknown { get; } = new("unknown", "none", RefuseType);

    public static RequestKind KindOf(string? type) => All.FirstOrDefault(consumer => consumer.Kind.Type == type)?.Kind ?? Unknown;

    private static Job? RefuseType(JsonField message)
    {
        if (message["type"].AsString() is { } type)
        {
            message["type"]
                .Error(ErrorCodes.Invalid, $"{UserText.Quote(type)} is not a message type. {Names.Hint(type, MessageTypes.Requests)}");
        }
        else
        {
            message["type"].Expected($"one of {string.Join(", ", MessageTypes.Requests)}");
        }

        return null;
    }
}
