using GridWorkers.Contracts.Borders;

namespace GridWorkers.Files;

/// <summary>Which borders to take from a folder, and how its tables name things.</summary>
public sealed record BorderQuery
{
    /// <summary>Default: both ways for every pair of areas that a line joins.</summary>
    public IReadOnlyList<AreaPair>? Borders { get; init; }

    /// <summary>How long each value holds. Default: told from the times.</summary>
    public double? IntervalMinutes { get; init; }

    /// <summary>In the table of nodes. Default: <c>area</c>, or PyPSA's <c>country</c>.</summary>
    public string? AreaColumn { get; init; }

    /// <summary>In the table of lines. Default: <c>node_from</c>.</summary>
    public string? FromColumn { get; init; }

    /// <summary>In the table of lines. Default: <c>node_to</c>.</summary>
    public string? ToColumn { get; init; }
}
