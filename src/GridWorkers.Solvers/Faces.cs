using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Solvers;

/// <summary>Complementary slackness, both ways: the duals that go with a solution, and the solutions that go with duals.</summary>
public static class Faces
{
    /// <summary>A value this close to a limit is at it. Ten times the solver's own tolerance.</summary>
    public const double AtLimit = 1e-6;

    /// <summary>A program with one column for each row's dual, whose solutions make <paramref name="point"/> optimal.</summary>
    public static LinearProgram Duals(LinearProgram program, ReadOnlySpan<double> point)
    {
        var (duals, activity) = (new LinearProgram(), program.Activities(point));
        for (var row = 0; row < program.RowCount; row++)
        {
            var (atLow, atHigh) = (activity[row] <= program.RowLow[row] + AtLimit, activity[row] >= program.RowHigh[row] - AtLimit);
            var isEquation = program.RowLow[row] == program.RowHigh[row];
            duals.AddColumn(0, atHigh || isEquation ? -Infinity : 0, atLow || isEquation ? Infinity : 0);
        }

        var columns = PackedEntries.ByColumn(program, 0, 0, program.RowCount);
        for (var column = 0; column < program.ColumnCount; column++)
        {
            var low = point[column] > program.Low[column] + AtLimit ? program.Cost[column] : -Infinity;
            var high = point[column] < program.High[column] - AtLimit ? program.Cost[column] : Infinity;
            if (columns.Start[column + 1] - columns.Start[column] == 1 && columns.Start[column] is var at && columns.Value[at] != 0)
            {
                var (row, value) = (columns.Index[at], columns.Value[at]);
                duals.Low[row] = Math.Max(duals.Low[row], (value > 0 ? low : high) / value);
                duals.High[row] = Math.Min(duals.High[row], (value > 0 ? high : low) / value);
            }
            else if (low > -Infinity || high < Infinity)
            {
                duals.AddRow(low, high, columns.TermsOf(column));
            }
        }

        return duals;
    }

    /// <summary>Narrows <paramref name="program"/> to the solutions that are as good as <paramref name="point"/> at these duals.</summary>
    /// <param name="tie">A reduced cost or dual below this is none.</param>
    public static void KeepOptima(LinearProgram program, ReadOnlySpan<double> point, ReadOnlySpan<double> duals, double tie)
    {
        var (reduced, activity) = (program.Cost.ToArray(), program.Activities(point));
        foreach (var (row, column, value) in program.Entries)
        {
            reduced[column] -= value * duals[row];
        }

        for (var column = 0; column < reduced.Length; column++)
        {
            var (low, high) = Math.Abs(reduced[column]) > tie
                ? (point[column], point[column])
                : (program.Low[column], program.High[column]);
            program.Bound(column, Math.Min(low, point[column]), Math.Max(high, point[column]));
            program.Cost[column] = 0;
        }

        for (var row = 0; row < activity.Length; row++)
        {
            var holds = Math.Abs(duals[row]) > tie || program.RowLow[row] == program.RowHigh[row];
            program.RowLow[row] = holds ? activity[row] : Math.Min(program.RowLow[row], activity[row]);
            program.RowHigh[row] = holds ? activity[row] : Math.Max(program.RowHigh[row], activity[row]);
        }
    }

    /// <summary>Carries bounds along rows of two columns. False where a column is left with no value.</summary>
    /// <param name="slack">Bounds that cross by less than this meet in the middle.</param>
    public static bool Tighten(LinearProgram program, double slack)
    {
        const int MaxPasses = 50;
        var rows = PackedEntries.ByRow(program, 0, 0);
        var changed = true;
        for (var pass = 0; changed && pass < MaxPasses; pass++)
        {
            changed = false;
            for (var row = 0; row < program.RowCount; row++)
            {
                if (rows.Start[row] is var at && rows.Start[row + 1] == at + 2)
                {
                    Term first = new(rows.Index[at], rows.Value[at]), second = new(rows.Index[at + 1], rows.Value[at + 1]);
                    changed |= Carry(program, row, first, second) | Carry(program, row, second, first);
                }
            }
        }

        for (var column = 0; column < program.ColumnCount; column++)
        {
            var (low, high) = (program.Low[column], program.High[column]);
            if (low > high + slack)
            {
                return false;
            }

            if (low > high)
            {
                program.Bound(column, (low + high) / 2, (low + high) / 2);
            }
        }

        return true;
    }

    private static bool Carry(LinearProgram program, int row, Term from, Term to)
    {
        if (Math.Abs(from.Value) != 1 || Math.Abs(to.Value) != 1)
        {
            return false;
        }

        var (least, most) = from.Value > 0
            ? (program.Low[from.Index], program.High[from.Index])
            : (-program.High[from.Index], -program.Low[from.Index]);
        var (low, high) = (program.RowLow[row] - most, program.RowHigh[row] - least);
        (low, high) = to.Value > 0 ? (low, high) : (-high, -low);
        var narrower = low > program.Low[to.Index] || high < program.High[to.Index];
        program.Bound(to.Index, Math.Max(low, program.Low[to.Index]), Math.Min(high, program.High[to.Index]));
        return narrower;
    }
}
