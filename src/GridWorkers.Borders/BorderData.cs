using GridWorkers.Contracts.Borders;

namespace GridWorkers.Borders;

/// <summary>A checked <c>border-request</c>. <see cref="BorderDecoder"/> makes one.</summary>
/// <param name="Areas">In order of first mention.</param>
/// <param name="Lines">The areas at the two ends of each line that joins two.</param>
/// <param name="Borders">Null for both directions of every pair that a line joins.</param>
/// <param name="Interval">How long each value holds, where the sender said so.</param>
public sealed record BorderData(
    IReadOnlyList<string> Areas,
    IReadOnlyDictionary<string, AreaPair> Lines,
    IReadOnlyList<AreaPair>? Borders,
    TimeSpan? Interval,
    IReadOnlyDictionary<Quantity, Readings> Tables);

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

/// <summary>A time table.</summary>
/// <param name="Times">Rising.</param>
/// <param name="Rows">One for each time, with a value for each column. NaN is a missing cell.</param>
public sealed record Readings(IReadOnlyList<DateTimeOffset> Times, IReadOnlyList<string> Columns, IReadOnlyList<ReadOnlyMemory<double>> Rows);
