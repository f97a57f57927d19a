namespace GridWorkers.Clearing;

/// <summary>Europe has about 60 zones, 96 periods, 500,000 steps and 5,000 blocks.</summary>
public static class ClearingLimits
{
    public const int MaxPeriods = 1000;

    public const int MaxZones = 1000;

    public const int MaxZonePeriods = 100_000;

    /// <summary>In a table of steps, capacities or PTDF factors.</summary>
    public const int MaxRows = 5_000_000;

    /// <summary>Blocks, and complex orders of each kind.</summary>
    public const int MaxOrders = 100_000;

    public const int MaxStorageOrders = 1000;

    /// <summary>Levels of a linked family.</summary>
    public const int MaxFamilyDepth = 1000;

    /// <summary>Of a price and of a power. The solver's tolerances are absolute, and hold no further.</summary>
    public const double MaxMagnitude = 1e8;
}
