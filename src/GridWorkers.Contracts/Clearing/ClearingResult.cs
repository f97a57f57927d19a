using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Clearing;

/// <summary>A clearing as it is stored.</summary>
public sealed record ClearingResult : ClearingSummary
{
    public required IReadOnlyList<ZoneVolume> NetPositions { get; init; }

    public required AcceptedRatios Accepted { get; init; }

    public required ActiveOrders Active { get; init; }

    public required IReadOnlyDictionary<string, int> FlexiblePeriod { get; init; }

    /// <summary>Every block, complex and scalable order.</summary>
    public required IReadOnlyList<OrderOutcome> Orders { get; init; }

    public required IReadOnlyList<Iteration> Iterations { get; init; }

    /// <summary>Absent where the market has no storage orders.</summary>
    public IReadOnlyList<StorageUse>? Storage { get; init; }
}

/// <param name="Mw">Positive sells.</param>
/// <param name="ChargeMwh">At the period's end.</param>
public readonly record struct StorageUse(string Id, int T, double Mw, double ChargeMwh)
{
    /// <summary>Power that it also charges and discharges at once, as negative prices pay for that.</summary>
    public double? BothWaysMw { get; init; }
}

/// <param name="NetPosition">Sold − bought, in MW: positive is export.</param>
public readonly record struct ZoneVolume(string Zone, int T, double NetPosition, double Bought, double Sold);

/// <summary>The accepted share of each order, by id. Orders at 0 are left out.</summary>
public sealed record AcceptedRatios(
    IReadOnlyDictionary<string, double> Step,
    IReadOnlyDictionary<string, double> Piecewise,
    IReadOnlyDictionary<string, double> Block,
    IReadOnlyDictionary<string, double> ComplexStep,
    IReadOnlyDictionary<string, double> ScalableStep);

public sealed record ActiveOrders(IReadOnlyList<string> Complex, IReadOnlyList<string> Scalable);

/// <param name="Surplus">
/// What it earns over its own prices or, if rejected, would have earned at the final prices.
/// </param>
/// <param name="ConditionSlack">
/// For a complex order, the money by which it meets its condition; below 0 it misses.
/// </param>
public sealed record OrderOutcome(
    OrderKind Kind,
    string Id,
    OrderStatus Status,
    double Surplus,
    double? ConditionSlack,
    bool NearlyParadoxical,
    string Reason)
{
    /// <summary>For a block, the final prices weighted by its profile.</summary>
    public double? MeanPrice { get; init; }

    /// <summary>For a paradoxical rejection at a closed gap: what accepting it would do, and how to see that.</summary>
    public string? Advice { get; init; }
}

[JsonConverter(typeof(WordConverter<OrderKind>))]
public enum OrderKind
{
    Block,
    Complex,
    Scalable,
}

[JsonConverter(typeof(WordConverter<OrderStatus>))]
public enum OrderStatus
{
    Accepted,
    Rejected,
    ParadoxicallyRejected,
}

/// <summary>The best valid welfare and the bound after a step of the search.</summary>
public sealed record Iteration(int Number, string Step, double? Welfare, double? Bound);
