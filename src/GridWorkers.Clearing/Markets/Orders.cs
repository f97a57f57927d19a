namespace GridWorkers.Clearing;

/// <summary>
/// An order for one period whose price runs from P0 to P1 as it is accepted. For a step the two are equal.
/// </summary>
public readonly record struct CurveOrder(string Id, string Zone, int T, double P0, double P1, double Q)
{
    /// <summary>A step: <paramref name="q"/> MW at one price.</summary>
    public static CurveOrder Step(string id, string zone, int t, double price, double q) =>
        new(id, zone, t, price, price, q);

    /// <summary>How many periods from <see cref="T"/> on it spans, with one ratio, at their mean price.</summary>
    public int Length { get; init; } = 1;
}

/// <param name="Code">The parent of a linked block, or the group of an exclusive or a loop block.</param>
/// <param name="Profile">Its periods with volume, in time order.</param>
public sealed record Block(
    string Id,
    string Zone,
    BlockType Type,
    string Code,
    double Price,
    double Mar,
    IReadOnlyList<(int T, double Q)> Profile);

public enum BlockType
{
    Normal,
    Linked,
    Exclusive,
    Flexible,

    /// <summary>Blocks of one code have one ratio, and must not lose money together.</summary>
    Loop,
}

/// <summary>A battery that the market schedules. It ends with no less charge than it began with.</summary>
/// <param name="MaxPower">In MW, for charging and discharging together.</param>
/// <param name="Capacity">In MWh.</param>
public sealed record StorageOrder(string Id, string Zone, double MaxPower, double Capacity)
{
    /// <summary>Each way.</summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>In MWh.</summary>
    public double InitialCharge { get; init; }

    /// <summary>For each MWh discharged.</summary>
    public double Cost { get; init; }
}

/// <summary>A complex or scalable complex order.</summary>
public sealed record ComplexOrder(string Id, bool IsScalable, Condition Condition, IReadOnlyList<CurveOrder> Steps)
{
    public double FixedTerm { get; init; }

    public double VariableTerm { get; init; }

    /// <summary>The largest change of volume between periods; null is no limit.</summary>
    public double? Gradient { get; init; }

    /// <summary>The least volume by period, where there is one.</summary>
    public IReadOnlyDictionary<int, double> MinimumPower { get; init; } = new Dictionary<int, double>();
}

public enum Condition
{
    /// <summary>Minimum income.</summary>
    Mic,

    /// <summary>Maximum payment.</summary>
    Mp,

    /// <summary>A surplus of at least 0.</summary>
    LoadGradient,
}
