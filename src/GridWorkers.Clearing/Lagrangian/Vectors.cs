using System.Numerics;
using System.Runtime.InteropServices;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>
/// The inner loops, over arrays whose length is a multiple of <see cref="Width"/>. Nothing is summed across lanes, so
/// the results do not depend on how many the processor has.
/// </summary>
internal static class Vectors
{
    public const int Width = 8;

    /// <summary>sums += max(floor, mw·(paid − price)), at any length.</summary>
    public static void AddEarnings(Span<double> sums, Span<double> paid, double mw, double price, double floor)
    {
        var wideSums = Of(sums);
        var widePaid = Of(paid);
        var prices = new Vector<double>(price);
        var floors = new Vector<double>(floor);
        var mws = new Vector<double>(mw);
        for (var i = 0; i < wideSums.Length; i++)
        {
            wideSums[i] += Vector.MaxNative((widePaid[i] - prices) * mws, floors);
        }

        for (var i = wideSums.Length * Vector<double>.Count; i < sums.Length; i++)
        {
            sums[i] += double.MaxNative((paid[i] - price) * mw, floor);
        }
    }

    /// <summary>sums += max(0, own + weight·gain + constant).</summary>
    public static void AddWherePositive(double[] sums, double[] own, double[] gain, double weight, double constant)
    {
        var wideSums = Of(sums);
        var wideOwn = Of(own);
        var wideGain = Of(gain);
        var weights = new Vector<double>(weight);
        var constants = new Vector<double>(constant);
        for (var i = 0; i < wideSums.Length; i++)
        {
            wideSums[i] += Vector.MaxNative(wideOwn[i] + (wideGain[i] * weights) + constants, Vector<double>.Zero);
        }
    }

    /// <summary>The most of sums + own + weight·gain, and the first cell that has it.</summary>
    public static (int Cell, double Value) Best(double[] sums, double[] own, double[] gain, double weight)
    {
        var wideSums = Of(sums);
        var wideOwn = Of(own);
        var wideGain = Of(gain);
        var weights = new Vector<double>(weight);
        var most = new Vector<double>(double.NegativeInfinity);
        var cells = Vector<double>.Indices;
        var found = cells;
        for (var i = 0; i < wideSums.Length; i++)
        {
            var values = wideSums[i] + wideOwn[i] + (wideGain[i] * weights);
            found = Vector.ConditionalSelect(Vector.GreaterThan(values, most), cells, found);
            most = Vector.MaxNative(most, values);
            cells += new Vector<double>(Vector<double>.Count);
        }

        var best = 0;
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            var isEarlierTie = most[lane] == most[best] && found[lane] < found[best];
            best = most[lane] > most[best] || isEarlierTie ? lane : best;
        }

        return ((int)found[best], most[best]);
    }

    private static Span<Vector<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
