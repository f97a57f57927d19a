namespace GridWorkers.OrderBooks.Input;

/// <summary>What a message says about how its rows are read.</summary>
/// <param name="Time">Of a numbered message, whose orders keep their IDs and have this time by default.</param>
internal sealed record RowRules(BookKey Book, TimeZoneInfo? Zone, DateTimeOffset? Time, bool IsUpdate)
{
    public bool KeepsIds { get; init; } = Time is not null;

    public long DefaultTicks { get; } = Time?.UtcTicks ?? Order.Untimed;
}
