using System.ComponentModel;
using GridWorkers.Contracts.Borders;

namespace GridWorkers.Borders;

/// <summary>A checked <c>border-request</c>. <see cref="BorderDecoder"/> makes one.</summary>
/// <param name="Areas">In order of first mention.</param>
/// <param name="Joined">Both directions of every pair of areas that a line joins.</param>
/// <param name="Borders">Those asked for.</param>
/// <param name="Interval">How long each value holds, where the sender said so.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BorderData(
    IReadOnlyList<string> Areas,
    IReadOnlyList<AreaPair> Joined,
    IReadOnlyList<AreaPair> Borders,
    TimeSpan? Interval,
    IReadOnlyDictionary<Quantity, Readings> Tables);

[EditorBrowsable(EditorBrowsableState.Never)]
public enum Quantity
{
    CapacitiesUp,
    CapacitiesDown,
    NetFlow,
    SentUp,
    ReceivedUp,
    SentDown,
    ReceivedDown,
    Prices,
    NetPositions,
}

/// <summary>A time table, with its lines summed.</summary>
/// <param name="Times">Rising.</param>
/// <param name="Sums">
/// By the way that power crosses; an area's own values stand under that area twice. NaN is missing.
/// </param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Readings(IReadOnlyList<DateTimeOffset> Times, IReadOnlyDictionary<AreaPair, double[]> Sums)
{
    /// <summary>When each row ends, where the table says so.</summary>
    public IReadOnlyList<DateTimeOffset>? Ends { get; init; }

    /// <summary>For each sum that ever skips a line's missing cell: NaN where it does, and else 0.</summary>
    internal IReadOnlyDictionary<AreaPair, double[]> Gaps { get; init; } = new Dictionary<AreaPair, double[]>();
}
