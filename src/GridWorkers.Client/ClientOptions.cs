namespace GridWorkers.Client;

public sealed record ClientOptions
{
    /// <summary>Gets a line for people when the broker is away, or a message was faulty. It must not block.</summary>
    public Action<string> Warn { get; init; } = Console.Error.WriteLine;

    /// <summary>How long a claim outlives its last renewal.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>After this long with no sign of the book's feed, a view may not be traded on.</summary>
    public TimeSpan MaxSilence { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>How long a claim waits for its answer.</summary>
    public TimeSpan ClaimTimeout { get; init; } = TimeSpan.FromSeconds(10);

    internal TimeProvider Clock { get; init; } = TimeProvider.System;
}
