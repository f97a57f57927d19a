using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Master;

/// <summary>The switches as the first columns of a program, each from 0 to 1.</summary>
internal static class SwitchColumns
{
    public static void AddVariants(Problem problem, LinearProgram program)
    {
        foreach (var variant in problem.Variants)
        {
            program.AddColumn(variant.Cost, 0, 1, variant.Legs);
        }
    }

    /// <summary>The rows of linked blocks and of exclusive groups.</summary>
    public static void AddRelations(Problem problem, LinearProgram program)
    {
        foreach (var (terms, limit) in problem.Relations())
        {
            program.AddRow(-LinearProgram.Infinity, limit, terms);
        }
    }

    public static void Choose(Problem problem, LinearProgram program, Choice[] choices)
    {
        for (var k = 0; k < choices.Length; k++)
        {
            var low = choices[k] == Choice.On ? problem.MinimumOf(k) : 0;
            program.Bound(k, low, choices[k] == Choice.Off ? 0 : 1);
        }
    }

    /// <summary>Each switch's ratio, without the solver's rounding.</summary>
    public static double[] Ratios(Problem problem, LinearProgram program, Solution solution)
    {
        var ratio = new double[problem.SwitchCount];
        for (var k = 0; k < ratio.Length; k++)
        {
            var value = Math.Clamp(solution.Value[k], program.Low[k], program.High[k]);
            ratio[k] = Snap(value, problem.MinimumOf(k), Tolerances.Ratio(problem.VolumeOf(k)));
        }

        return ratio;
    }

    /// <summary>The switches that are neither rejected nor properly accepted.</summary>
    public static List<int> Fractional(Problem problem, double[] ratio)
    {
        bool IsSplit(int k) => ratio[k] > 0 && ratio[k] < problem.MinimumOf(k);
        bool IsAccepted(int variant) => ratio[variant] > 0 && !IsSplit(variant);
        bool HasRival(int variant) => problem.Variants[variant].Alternatives.Any(other => ratio[other] > 0);
        return
        [
            .. Enumerable.Range(0, ratio.Length).Where(IsSplit),
            .. problem.Groups.SelectMany(group => group).Where(IsAccepted).Where(HasRival),
        ];
    }

    private static double Snap(double ratio, double minimum, double tolerance)
    {
        if (ratio < tolerance)
        {
            return 0;
        }

        if (ratio > 1 - tolerance)
        {
            return 1;
        }

        return Math.Abs(ratio - minimum) < tolerance ? minimum : ratio;
    }
}
