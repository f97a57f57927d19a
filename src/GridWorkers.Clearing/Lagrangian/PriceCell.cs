using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>A range of one node's prices.</summary>
/// <param name="Band">How many of its period's levels count as reached.</param>
/// <param name="Start">The curve's least net supply in it.</param>
/// <param name="ExtraMw">How much more the curve may supply.</param>
internal readonly record struct PriceCell(double Low, double High, int Band, CurvePoint Start, double ExtraMw)
{
    /// <summary>The most that the curve earns here if it is paid another price, less a constant.</summary>
    public double Earnings(double paid) => Start.SurplusAt(paid) + (paid > Low ? ExtraMw * (paid - Low) : 0);

    public double Supply(double paid) => Start.Supply + (paid > Low ? ExtraMw : 0);
}
