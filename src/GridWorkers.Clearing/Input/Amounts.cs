using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Input;

internal static class Amounts
{
    /// <summary>A price or a power.</summary>
    public static double Amount(this JsonTable table, int column) =>
        table.Number(column, -ClearingLimits.MaxMagnitude, ClearingLimits.MaxMagnitude);
}
