namespace GridWorkers.Pipeline;

/// <summary>A pause that grows with each failure in a row.</summary>
internal sealed record Backoff(TimeSpan First, double Growth, TimeSpan Longest)
{
    public static Backoff Store { get; } = new(TimeSpan.FromMilliseconds(50), 2, TimeSpan.FromSeconds(2));

    public static Backoff Broker { get; } = new(TimeSpan.FromMilliseconds(125), 2, TimeSpan.FromSeconds(4));

    /// <summary>For an event that a subscriber's queue refuses. Each try gives the other subscribers a copy.</summary>
    public static Backoff Refusal { get; } = new(TimeSpan.FromSeconds(5), 3, TimeSpan.FromHours(1));

    public TimeSpan After(int earlierFailures) =>
        TimeSpan.FromSeconds(Math.Min(First.TotalSeconds * Math.Pow(Growth, earlierFailures), Longest.TotalSeconds));
}
