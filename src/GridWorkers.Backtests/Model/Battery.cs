namespace GridWorkers.Backtests;

/// <summary>A battery and what it pays to trade. A position is in MW, and a positive one charges.</summary>
public sealed record Battery
{
    public double CapacityMwh { get; init; } = 10;

    /// <summary>Before the first period.</summary>
    public double InitialChargeMwh { get; init; }

    /// <summary>Each way.</summary>
    public double MaxPowerMw { get; init; } = 5;

    /// <summary>Each way, so that a round trip keeps its square.</summary>
    public double Efficiency { get; init; } = 0.95;

    /// <summary>The cost of each MWh of a period's net discharge.</summary>
    public double Wear { get; init; } = 4;

    /// <summary>The cost of each MWh traded.</summary>
    public double Fee { get; init; } = 0.09;

    /// <summary>What the charge gains from energy at the grid connection.</summary>
    internal double Stored(double mwh) => mwh > 0 ? mwh * Efficiency : mwh / Efficiency;

    /// <summary>The inverse of <see cref="Stored"/>.</summary>
    internal double AtGrid(double mwh) => mwh > 0 ? mwh / Efficiency : mwh * Efficiency;
}
