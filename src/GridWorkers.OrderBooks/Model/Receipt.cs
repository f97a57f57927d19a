namespace GridWorkers.OrderBooks;

/// <summary>When a message came, and the limits on its time. A replay gives the same again, and so agrees.</summary>
public sealed record Receipt(DateTimeOffset At)
{
    public static TimeSpan DefaultMaxAhead { get; } = TimeSpan.FromMinutes(5);

    /// <summary>How far two sound clocks, or the times of two neighbouring messages, may differ.</summary>
    internal static TimeSpan ClockTolerance { get; } = TimeSpan.FromSeconds(5);

    /// <summary>For a caller with no clock: no message is ahead or old.</summary>
    public static Receipt None { get; } = new(DateTimeOffset.MaxValue);

    /// <summary>The caller's own number for the message, by which it finds a held update again.</summary>
    public long Number { get; init; }

    public TimeSpan MaxAhead { get; init; } = DefaultMaxAhead;

    public TimeSpan? MaxAge { get; init; }

    /// <summary>How long an update may be held before its book is stale. Null is for ever.</summary>
    public TimeSpan? MaxGap { get; init; }

    /// <summary>Set where the message came earlier than it is judged. Waiting does not mend a wrong date.</summary>
    public DateTimeOffset? FirstAt { get; init; }

    /// <summary>Set where revisions below this one may have been published with other contents.</summary>
    internal long? MinRevision { get; init; }

    /// <summary>False applies the rules of releases up to 0.3, in which a book stood at (time, sequence).</summary>
    public bool KnowsSessions { get; init; } = true;

    /// <summary>False notes which messages are ahead, but treats them as any other.</summary>
    public bool GuardsAhead { get; init; } = true;

    public bool IsAhead(DateTimeOffset time) => time - (FirstAt ?? At) > MaxAhead;

    public bool IsOld(DateTimeOffset time) => At - time > MaxAge;

    internal bool IsFuture(DateTimeOffset time) => time - At > ClockTolerance;
}
