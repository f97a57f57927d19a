using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Search;

/// <summary>The best valid result and the lowest proven bound so far, and how they came about.</summary>
internal sealed class Incumbent(Market market, IProgress<Iteration>? progress)
{
    private double boundBeyondDoubt = double.PositiveInfinity;

    public PricedTrade? Best { get; private set; }

    public double Welfare => Best?.Trade.Welfare ?? double.NegativeInfinity;

    public double Bound { get; private set; } = double.PositiveInfinity;

    /// <summary>What a selection must exceed to be worth a look.</summary>
    public double Cutoff => Best is null ? double.NegativeInfinity : Welfare + Tolerances.Welfare(Welfare);

    public double AllowedGap =>
        Best is null ? 0 : Math.Max(market.Options.RelativeGap * Math.Abs(Welfare), 100 * Tolerances.Welfare(Welfare));

    public bool IsGapClosed => Bound <= Welfare + AllowedGap;

    public List<Iteration> Iterations { get; } = [];

    /// <summary>
    /// The most welfare of any selection that was cut off on the strength of its best volumes alone. Up to that, a
    /// valid result may lie above <see cref="Bound"/>.
    /// </summary>
    public double Doubt { get; set; } = double.NegativeInfinity;

    public bool IsBoundInDoubt => Math.Min(Doubt, boundBeyondDoubt) > Math.Max(Bound, Welfare + AllowedGap);

    public void Update(PricedTrade result)
    {
        if (result.Trade.Welfare > Cutoff)
        {
            Best = result;
            Bound = Math.Max(Bound, Welfare);
        }
    }

    public void TightenBound(double bound) => Bound = Math.Min(Bound, Math.Max(bound, Welfare));

    /// <summary>Takes a bound that holds whatever has been, or will be, cut off.</summary>
    public void TightenBoundBeyondDoubt(double bound)
    {
        TightenBound(bound);
        boundBeyondDoubt = Math.Min(boundBeyondDoubt, bound);
    }

    public void Record(string step)
    {
        double? Money(double value) => double.IsFinite(value) ? Math.Round(value * market.Hours, 2) : null;
        Iterations.Add(new(Iterations.Count + 1, step, Money(Welfare), Money(Math.Max(Bound, Welfare))));
        progress?.Report(Iterations[^1]);
    }
}
