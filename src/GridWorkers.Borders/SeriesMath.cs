using System.Numerics;
using System.Runtime.CompilerServices;

namespace GridWorkers.Borders;

/// <summary>Arithmetic on whole series. NaN is a missing value, and null a series that nothing was given for.</summary>
internal static class SeriesMath
{
    public delegate Vector<double> Formula(Vector<double> a, Vector<double> b, Vector<double> c);

    /// <summary>Missing only where both parts are.</summary>
    public static double[]? Sum(double[]? a, double[]? b) =>
        Zip(a, b, b, static (x, y, _) => SumOfPresent(x, y)) ?? a ?? b;

    /// <summary>Missing only where both parts are.</summary>
    public static double[]? Net(double[]? a, double[]? b) =>
        Zip(a, b, b, static (x, y, _) => SumOfPresent(x, -y)) ?? a ?? Map(b, static (y, _, _) => -y);

    public static double[]? Difference(double[]? a, double[]? b) => Zip(a, b, b, static (x, y, _) => x - y);

    public static double[]? Product(double[]? a, double[]? b) => Zip(a, b, b, static (x, y, _) => x * y);

    public static double[]? Map(double[]? a, Formula formula) => Zip(a, a, a, formula);

    public static double[]? Zip(double[]? a, double[]? b, double[]? c, Formula formula) =>
        a is null || b is null || c is null ? null : Apply(a, b, c, formula);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Apply(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, Formula formula)
    {
        var result = GC.AllocateUninitializedArray<double>(a.Length);
        var at = 0;
        for (; at + Vector<double>.Count <= a.Length; at += Vector<double>.Count)
        {
            formula(new(a[at..]), new(b[at..]), new(c[at..])).CopyTo(result, at);
        }

        for (; at < a.Length; at++)
        {
            result[at] = formula(new(a[at]), new(b[at]), new(c[at]))[0];
        }

        return result;
    }

    /// <summary>As <see cref="Sum"/>, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(ref double[]? sum, double[]? values, int sign)
    {
        if (values is not null)
        {
            sum ??= [.. Enumerable.Repeat(double.NaN, values.Length)];
            for (var at = 0; at < sum.Length; at++)
            {
                if (!double.IsNaN(values[at]))
                {
                    sum[at] = (double.IsNaN(sum[at]) ? 0 : sum[at]) + (sign * values[at]);
                }
            }
        }
    }

    /// <summary>
    /// Σ value × weight over the values present, and the sum of their weights. Without weights, each is 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double? Total, double Weight) Total(double[]? values, double[]? weights)
    {
        var total = 0.0;
        var weight = 0.0;
        for (var at = 0; at < values?.Length; at++)
        {
            if (!double.IsNaN(values[at]))
            {
                var each = weights?[at] ?? 1;
                total += values[at] * each;
                weight += each;
            }
        }

        return (weight > 0 ? Math.Round(total, 6) + 0.0 : null, weight);
    }

    private static Vector<double> SumOfPresent(Vector<double> x, Vector<double> y) =>
        Vector.ConditionalSelect(Vector.IsNaN(x), y, Vector.ConditionalSelect(Vector.IsNaN(y), x, x + y));
}
