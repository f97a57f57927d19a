namespace GridWorkers.Clearing.Lagrangian;

/// <summary>
/// Multipliers of one kind, moved down their subgradients by Adam's rule, which needs no scale for the slopes.
/// </summary>
/// <param name="unit">How far a full step goes.</param>
internal sealed class Multipliers(
    double[] values, double unit, double low = double.NegativeInfinity, double high = double.PositiveInfinity)
{
    private const double Momentum = 0.9, Memory = 0.99;

    /// <summary>A slope far below this is rounding, and moves nothing.</summary>
    private const double Flat = 1e-3;

    private readonly double[] mean = new double[values.Length], square = new double[values.Length];

    /// <summary>Summed up between steps.</summary>
    public double[] Slope { get; } = new double[values.Length];

    public double this[int index] => values[index];

    public void Step(double share)
    {
        for (var i = 0; i < values.Length; i++)
        {
            // Left to fade, they would end as subnormal numbers, which are slow.
            var slope = Slope[i] + 1e-30;
            mean[i] += (1 - Momentum) * (slope - mean[i]);
            square[i] += (1 - Memory) * ((slope * slope) - square[i]);
            values[i] = Math.Clamp(values[i] - (share * unit * mean[i] / (Math.Sqrt(square[i]) + Flat)), low, high);
            Slope[i] = 0;
        }
    }
}
