using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Messages;

/// <summary>The clock as a book's message met it, in the form of the journal and of an export. Times are UTC.</summary>
internal record StoredReceipt
{
    /// <summary>The ordering rules with sessions.</summary>
    public const int SessionRules = 2;

    public DateTime ReceivedAt { get; init => field = Utc(value); }

    /// <summary>The time for the clock rules, where that is not <see cref="ReceivedAt"/>.</summary>
    public DateTime? JudgedAt { get; init => field = Utc(value); }

    /// <inheritdoc cref="Receipt.FirstAt"/>
    public DateTime? FirstReceivedAt { get; init => field = Utc(value); }

    /// <summary>Null where the release that stored the message had no clock rules.</summary>
    public long? MaxAheadMs { get; init; }

    public long? MaxAgeMs { get; init; }

    public long? MaxGapMs { get; init; }

    /// <summary>Null where the release that stored the message had no sessions.</summary>
    public int? Rules { get; init; }

    /// <inheritdoc cref="Receipt.MinRevision"/>
    public long? MinRevision { get; init; }

    /// <summary>The same row with the times and limits of a receipt.</summary>
    public static T With<T>(T row, Receipt receipt)
        where T : StoredReceipt => row with
        {
            JudgedAt = receipt.At.UtcDateTime == row.ReceivedAt ? null : receipt.At.UtcDateTime,
            FirstReceivedAt = receipt.FirstAt?.UtcDateTime,
            MaxAheadMs = receipt.GuardsAhead ? (long)receipt.MaxAhead.TotalMilliseconds : null,
            MaxAgeMs = (long?)receipt.MaxAge?.TotalMilliseconds,
            MaxGapMs = (long?)receipt.MaxGap?.TotalMilliseconds,
            MinRevision = receipt.MinRevision,
            Rules = receipt.KnowsSessions ? SessionRules : null,
        };

    /// <summary>The store keeps microseconds, and a replay must see the very same time.</summary>
    public static DateTime AsStored(DateTimeOffset time) =>
        time.UtcDateTime.AddTicks(-(time.UtcTicks % TimeSpan.TicksPerMicrosecond));

    // SQLite's times come back without a kind.
    public static DateTime Utc(DateTime time) =>
        time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : DateTime.SpecifyKind(time, DateTimeKind.Utc);

    public static DateTime? Utc(DateTime? time) => time is { } known ? Utc(known) : null;

    public Receipt ToReceipt(long seq) => new(JudgedAt ?? ReceivedAt)
    {
        Number = seq,
        FirstAt = FirstReceivedAt,
        GuardsAhead = MaxAheadMs is not null,
        MaxAhead = Span(MaxAheadMs) ?? Receipt.DefaultMaxAhead,
        MaxAge = Span(MaxAgeMs),
        MaxGap = Span(MaxGapMs),
        MinRevision = MinRevision,
        KnowsSessions = Rules >= SessionRules,
    };

    private static TimeSpan? Span(long? ms) => ms is { } known ? TimeSpan.FromMilliseconds(known) : null;
}
