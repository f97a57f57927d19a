using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing;

/// <summary>
/// A day-ahead market. In every order, q &gt; 0 sells and q &lt; 0 buys. <c>DayAhead</c> checks and clears it.
/// </summary>
public sealed record Market
{
    public required ClearingOptions Options { get; init; }

    /// <summary>In rising order.</summary>
    public required IReadOnlyList<int> Periods { get; init; }

    /// <summary>In ordinal order.</summary>
    public required IReadOnlyList<string> Zones { get; init; }

    public IReadOnlyList<CurveOrder> Steps { get; init; } = [];

    public IReadOnlyList<CurveOrder> Slopes { get; init; } = [];

    public IReadOnlyList<Block> Blocks { get; init; } = [];

    public IReadOnlyList<ComplexOrder> ComplexOrders { get; init; } = [];

    public IReadOnlyList<StorageOrder> Storage { get; init; } = [];

    public NetworkModel Network { get; init; }

    /// <summary>Empty in a flow-based market.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    /// <summary>Empty in an ATC market.</summary>
    public IReadOnlyList<FlowLimit> FlowLimits { get; init; } = [];

    /// <summary>One for each line and period.</summary>
    public IReadOnlyList<Line> Lines { get; init; } = [];

    public IReadOnlyList<LineSet> LineSets { get; init; } = [];

    public IReadOnlyList<NetPositionLimit> NetPositionLimits { get; init; } = [];

    /// <summary>The region of each zone that has one, in a hybrid market. A flow-based market is one region.</summary>
    public IReadOnlyDictionary<string, string> Regions { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<LongTermAllocation> Allocations { get; init; } = [];

    /// <summary>The exchange's own result, to compare with. It plays no part in the clearing.</summary>
    public IReadOnlyList<ZonePrice> PublishedPrices { get; init; } = [];

    public double Hours => Options.PeriodMinutes / 60;
}

/// <summary>
/// The capacity from one zone to another in one period, and how far the flow may move from the period before.
/// </summary>
public sealed record Link(
    string From, string To, int T, double Capacity, double? RampUp = null, double? RampDown = null);

/// <summary>Lower ≤ Σ PTDF × net position ≤ RAM.</summary>
/// <param name="Path">Its row in the request.</param>
public sealed record FlowLimit(
    string Id, int T, double Ram, double? Lower, IReadOnlyDictionary<string, double> Ptdf, string Path = "$");
