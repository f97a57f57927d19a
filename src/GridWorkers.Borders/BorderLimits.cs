namespace GridWorkers.Borders;

/// <summary>A year has 35,040 quarter hours, and Europe about 100 borders.</summary>
public static class BorderLimits
{
    /// <summary>Nodes, lines and listed borders.</summary>
    public const int MaxRows = 500_000;

    public const int MaxTimes = 2_000_000;

    /// <summary>In one time table.</summary>
    public const int MaxCells = 100_000_000;

    /// <summary>Borders × times. Each has 16 series, and a result must fit in a store's 1 GB.</summary>
    public const int MaxBorderTimes = 7_500_000;
}
