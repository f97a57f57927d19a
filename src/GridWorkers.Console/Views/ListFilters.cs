using GridWorkers.Contracts;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>What a list can be filtered by, beyond a replay's selection.</summary>
internal static class ListFilters
{
    public static IReadOnlyList<string> Types { get; } = [.. MessageTypes.Requests, MessageTypes.BookStatus];

    /// <summary>Why a message was skipped, and then the statuses that a book can change to.</summary>
    public static IReadOnlyList<string> Reasons { get; } =
    [
        SkipResult.NoChange, SkipResult.Superseded, SkipResult.SequenceGap, SkipResult.NoSnapshotYet,
        SkipResult.Conflict, SkipResult.Stale, SkipResult.TooOld, "live", "gap", "silent", "clock",
    ];
}
