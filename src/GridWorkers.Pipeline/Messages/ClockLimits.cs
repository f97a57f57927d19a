using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Messages;

/// <summary>This process's settings for the rules that look at a message's receipt.</summary>
internal sealed record ClockLimits(TimeSpan? MaxAhead = null, TimeSpan? MaxAge = null, TimeSpan? MaxGap = null)
{
    public static TimeSpan DefaultMaxGap { get; } = TimeSpan.FromSeconds(5);

    /// <summary>Without a maximum age, a book is silent after this long.</summary>
    public static TimeSpan DefaultSilence { get; } = TimeSpan.FromMinutes(1);

    public Receipt ReceiptAt(DateTimeOffset time) => new(time)
    {
        MaxAhead = AsStored(MaxAhead) ?? Receipt.DefaultMaxAhead,
        MaxAge = AsStored(MaxAge),
        MaxGap = AsStored(MaxGap),
    };

    // The journal keeps whole milliseconds, and a replay must see the very same limits.
    private static TimeSpan? AsStored(TimeSpan? limit) =>
        limit is { } span ? TimeSpan.FromMilliseconds((long)span.TotalMilliseconds) : null;
}
