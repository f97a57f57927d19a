using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Clearing;

/// <summary>What <c>clearing-completed</c> carries. Money is MW × price × hours.</summary>
public record ClearingSummary
{
    public required ClearingStatus Status { get; init; }

    public required double Welfare { get; init; }

    /// <summary>A proven upper limit on welfare.</summary>
    public required double Bound { get; init; }

    /// <summary>What <see cref="Bound"/>, and so the status, takes for granted; absent where nothing.</summary>
    public string? BoundAssumes { get; init; }

    /// <summary>Bound − welfare, as a share of welfare.</summary>
    public required double Gap { get; init; }

    public required NetworkModel Network { get; init; }

    public required WelfareSplit WelfareSplit { get; init; }

    public required double TradedMwh { get; init; }

    public required IReadOnlyList<ZonePrice> Prices { get; init; }

    public required IReadOnlyList<ZoneFlow> Flows { get; init; }

    /// <summary>Absent where the market has no lines.</summary>
    public IReadOnlyList<LineFlow>? LineFlows { get; init; }

    /// <summary>The flow-based constraints that bind; absent where the market has none.</summary>
    public IReadOnlyList<ShadowPrice>? ShadowPrices { get; init; }

    /// <summary>For each region and period with long-term allocations.</summary>
    public IReadOnlyList<RegionAlpha>? Alphas { get; init; }

    /// <summary>Absent where the market has no published prices.</summary>
    public PublishedComparison? Published { get; init; }

    /// <exception cref="ArgumentException">The market has no such zone or period.</exception>
    public double PriceOf(string zone, int period)
    {
        foreach (var price in Prices)
        {
            if (price.T == period && price.Zone.Equals(zone, StringComparison.OrdinalIgnoreCase))
            {
                return price.Price;
            }
        }

        var zones = string.Join(", ", Prices.Select(price => price.Zone).Distinct());
        throw new ArgumentException($"There is no price for '{zone}' in period {period}. The zones are {zones}.");
    }
}

[JsonConverter(typeof(WordConverter<ClearingStatus>))]
public enum ClearingStatus
{
    /// <summary>The gap is closed.</summary>
    Optimal,

    /// <summary>Valid under every rule, with a gap still open.</summary>
    Feasible,

    /// <summary>No valid clearing: <see cref="ClearingOptions.Force"/> accepted an order whatever it loses.</summary>
    Forced,
}

/// <summary>The parts of welfare.</summary>
/// <param name="CongestionRent">After losses and tariffs.</param>
public sealed record WelfareSplit(double Buyers, double Sellers, double CongestionRent)
{
    /// <summary>What storage orders earn after their costs; absent where there are none.</summary>
    public double? Storage { get; init; }
}

public readonly record struct ZonePrice(string Zone, int T, double Price)
{
    /// <summary>The price that the network needs, where that lies beyond the limits.</summary>
    public double? Unclipped { get; init; }
}

/// <param name="Flow">As it is sent: positive from the line's first zone to its second.</param>
public readonly record struct LineFlow(string Line, int T, double Flow);

/// <param name="Price">The welfare per MWh of one more MW of RAM. Negative where the lower limit binds.</param>
public readonly record struct ShadowPrice(string CnecId, int T, double Price);

/// <param name="Alpha">The share of the flow-based domain; the long-term allocations have the rest.</param>
public readonly record struct RegionAlpha(string Region, int T, double Alpha);

public readonly record struct ZoneFlow(string From, string To, int T, double Flow);

/// <summary>The answer to a clearing request. The store holds the whole result.</summary>
public sealed record ClearingCompleted : ClearingSummary, IWorkerEvent
{
    public string Type => MessageTypes.ClearingCompleted;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}
