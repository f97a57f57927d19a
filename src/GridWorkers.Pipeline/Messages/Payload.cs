using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Pipeline.Messages;

/// <summary>What came of a message, as UTF-8 JSON.</summary>
internal sealed record Payload
{
    /// <summary>The whole result, without <c>type</c>, <c>requestId</c> and <c>eventId</c>.</summary>
    public byte[] Result { get => Large?.ToArray() ?? field; init; } = [];

    /// <summary>Where this is set, each read of <see cref="Result"/> builds it anew.</summary>
    public LargeResult? Large { get; init; }

    public int ResultLength => Large?.Length ?? Result.Length;

    /// <summary>The result, without holding a large one whole.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> ResultPieces => Large?.Pieces ?? [Result];

    /// <summary>What the event carries, where that is less than <see cref="Result"/>.</summary>
    public byte[]? Summary { get; init; }

    /// <summary>A request that this result causes.</summary>
    public byte[]? FollowUp { get; init; }

    public byte[]? Warnings { get; init; }

    public IReadOnlyList<RequestError> WarningList() =>
        Warnings is null ? [] : JsonSerializer.Deserialize(Warnings, EventsJson.Default.IReadOnlyListRequestError)!;
}
