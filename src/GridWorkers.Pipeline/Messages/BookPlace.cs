namespace GridWorkers.Pipeline.Messages;

/// <summary>Where a message stands in its book's history. A message that was refused has only the names.</summary>
internal sealed record BookPlace(string Exchange, string DeliveryArea)
{
    public string? PositionId { get; init; }

    /// <summary>The message that was applied to the same book just before; 0 for its first.</summary>
    public long? PreviousSeq { get; init; }

    /// <summary>The book's revision after this message.</summary>
    public long? Revision { get; init; }

    /// <summary>Whether the message became part of its book's state.</summary>
    public bool Kept { get; init; }

    /// <summary>The book's time after this message.</summary>
    public DateTime? BookTime { get; init; }

    /// <summary>Whether the book then owed its subscribers a whole <c>buckets-ready</c>.</summary>
    public bool? Unannounced { get; init; }

    /// <inheritdoc cref="OrderBooks.BookState.HasClockFault"/>
    public bool ClockFault { get; init; }
}
