using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>One asset's buckets at one revision, and what the book holds for it.</summary>
/// <param name="WhyNot">Why it must not be traded on, or null.</param>
/// <param name="WhyLost">Why the last position is gone, if its owner did not release it.</param>
public sealed record BookView(
    long Revision,
    DateTimeOffset? Time,
    IReadOnlyList<PeriodBuckets> Periods,
    string? WhyNot,
    IReadOnlyList<PositionLine> Position,
    string? WhyLost)
{
    public bool CanTrade => WhyNot is null;
}

/// <param name="Reason">Null if the claim was accepted. Otherwise the position is as it was.</param>
public sealed record ClaimResult(string? Reason)
{
    public IReadOnlyList<LinePrices> Prices { get; init; } = [];

    public IReadOnlyList<Conflict> Conflicts { get; init; } = [];

    public IReadOnlyList<RequestError> Errors { get; init; } = [];

    public bool IsAccepted => Reason is null;
}
