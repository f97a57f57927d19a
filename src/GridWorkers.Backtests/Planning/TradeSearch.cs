using System.Runtime.InteropServices;

namespace GridWorkers.Backtests.Planning;

/// <summary>Finds the trades with the greatest gain. It reuses its buffers, so one thread owns it.</summary>
internal sealed class TradeSearch(Battery battery)
{
    /// <summary>Each doubles the work. Later ones keep their sign.</summary>
    private const int MaxSplitPeriods = 8;

    private const double Noise = 1e-9;

    private readonly SlopeMerge merge = new();
    private readonly List<CostCurve> curves = [];
    private readonly List<int> split = [];

    /// <param name="periods">In order of delivery.</param>
    /// <param name="charge">Before the first of them.</param>
    public (double Gain, List<Trade> Trades) Best(ReadOnlySpan<Period> periods, double charge)
    {
        curves.Clear();
        split.Clear();
        foreach (var period in periods)
        {
            if (period.Curve.PastZero is not null && split.Count < MaxSplitPeriods)
            {
                split.Add(curves.Count);
            }

            curves.Add(period.Curve);
        }

        // A curve in two parts is convex on each, so every choice of parts is tried.
        (double Gain, List<Trade> Trades) best = (0, []);
        for (var choice = 0; choice < 1 << split.Count; choice++)
        {
            for (var bit = 0; bit < split.Count; bit++)
            {
                var curve = periods[split[bit]].Curve;
                curves[split[bit]] = (choice & (1 << bit)) == 0 ? curve : curve.PastZero!;
            }

            if (merge.Solve(periods, CollectionsMarshal.AsSpan(curves), charge, battery.CapacityMwh))
            {
                var found = Trades(periods, merge.Changes);
                best = found.Gain > best.Gain + Noise ? found : best;
            }
        }

        return best;
    }

    private static (double Gain, List<Trade> Trades) Trades(ReadOnlySpan<Period> periods, ReadOnlySpan<double> changes)
    {
        var gain = 0.0;
        var trades = new List<Trade>();
        for (var index = 0; index < periods.Length; index++)
        {
            if (Math.Abs(changes[index]) > Noise && periods[index].TradeFor(changes[index]) is { } trade)
            {
                gain += trade.Gain;
                trades.Add(trade);
            }
        }

        return (gain, trades);
    }
}
