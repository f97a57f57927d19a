using System.Numerics;
using System.Runtime.CompilerServices;

namespace GridWorkers.Borders;

/// <summary>Arithmetic on whole series. NaN is a missing value, and null a series that nothing was given for.</summary>
internal static class Values
{
    public delegate Vector<double> Formula(Vector<double> a, Vector<double> b);

    /// <summary>Missing only where both parts are.</summary>
    public static double[]? Sum(double[]? a, double[]? b) => a is null || b is null ? a ?? b : Zip(a, b, static (x, y) =>
        Vector.ConditionalSelect(Vector.IsNaN(x), y, Vector.ConditionalSelect(Vector.IsNaN(y), x, x + y)));

    /// <summary>Missing only where both parts are.</summary>
    public static double[]? Net(double[]? a, double[]? b) => a is null || b is null ? a ?? Map(b, static (y, _) => -y) : Zip(a, b, static (x, y) =>
        Vector.ConditionalSelect(Vector.IsNaN(x), -y, Vector.ConditionalSelect(Vector.IsNaN(y), x, x - y)));

    public static double[]? Difference(double[]? a, double[]? b) => Zip(a, b, static (x, y) => x - y);

    public static double[]? Product(double[]? a, double[]? b) => Zip(a, b, static (x, y) => x * y);

    /// <summary>The formula's second argument repeats the first.</summary>
    public static double[]? Map(double[]? a, Formula formula) => Zip(a, a, formula);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[]? Zip(double[]? a, double[]? b, Formula formula)
    {
        if (a is null || b is null)
        {
            return null;
        }

        var (result, at) = (GC.AllocateUninitializedArray<double>(a.Length), 0);
        for (; at + Vector<double>.Count <= a.Length; at += Vector<double>.Count)
        {
            formula(new(a, at), new(b, at)).CopyTo(result, at);
        }

        for (; at < a.Length; at++)
        {
            result[at] = formula(new(a[at]), new(b[at]))[0];
        }

        return result;
    }

    /// <summary>Σ value × weight over the values present, and the sum of their weights. Without weights, each is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double? Total, double Weight) Total(double[]? values, double[]? weights)
    {
        var (total, weight) = (0.0, 0.0);
        for (var at = 0; at < values?.Length; at++)
        {
            if (!double.IsNaN(values[at]) && (weights?[at] ?? 1) is var each)
            {
                (total, weight) = (total + (values[at] * each), weight + each);
            }
        }

        return (weight > 0 ? Math.Round(total, 6) + 0.0 : null, weight);
    }
}
