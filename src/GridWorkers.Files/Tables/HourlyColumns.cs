using System.Text;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Fills in a column that is hourly or half-hourly in a finer table, as a join of two series leaves it.
/// </summary>
/// <remarks>
/// A value holds for its hour where it stands on the hour with blanks after it, and the column is like that throughout,
/// or for <see cref="LeastRun"/> hours with no finer value between them. Other blanks are missing values.
/// </remarks>
internal static class HourlyColumns
{
    private const int LeastRun = 12;

    private enum Shape : byte
    {
        Blank,
        Coarse,
        Fine,
    }

    /// <param name="rows">Each row's values, with commas between them.</param>
    public static void Fill(HeldRows rows, DateTimeOffset[] times, string[] names, string path, Findings findings)
    {
        if (!Enumerable.Range(0, rows.Count).Any(row => HasBlank(rows[row])))
        {
            return;
        }

        foreach (var minutes in new[] { 60, 30 })
        {
            var periods = PeriodsOf(times, TimeSpan.FromMinutes(minutes).Ticks);
            var shapes = periods.ConvertAll(period => ShapesOf(period, rows, names.Length));
            var held = Enumerable.Range(0, names.Length)
                .SelectMany(column => CoarsePeriods(shapes, column), (column, period) => (column, period))
                .ToList();
            foreach (var columns in held.GroupBy(cell => cell.period, cell => cell.column))
            {
                Hold(periods[columns.Key], [.. columns], rows);
            }

            foreach (var (column, count) in held.CountBy(cell => cell.column))
            {
                findings.Warn(
                    ErrorCodes.Missing,
                    $"{path}, column {names[column]}",
                    $"The column is coarser than the table: {count:N0} of its values are taken to hold for {minutes} "
                    + "minutes. With --interval-minutes, blanks stay missing.");
            }
        }
    }

    private static bool HasBlank(ReadOnlySpan<byte> row) =>
        row is [] or [(byte)',', ..] or [.., (byte)','] || row.IndexOf(",,"u8) >= 0;

    // The rows of each hour that has one at its start and more after it.
    private static List<int[]> PeriodsOf(DateTimeOffset[] times, long length) =>
    [
        .. Enumerable.Range(0, times.Length)
            .OrderBy(row => times[row])
            .GroupBy(row => times[row].UtcTicks / length, (_, period) => period.ToArray())
            .Where(period => period.Length > 1 && times[period[0]].UtcTicks % length == 0),
    ];

    private static Shape[] ShapesOf(int[] period, HeldRows rows, int columns)
    {
        var shapes = new Shape[columns];
        foreach (var row in period)
        {
            var column = 0;
            foreach (var cell in rows[row].Split((byte)','))
            {
                if (cell.End.Value > cell.Start.Value)
                {
                    shapes[column] = row == period[0] ? Shape.Coarse : Shape.Fine;
                }

                column++;
            }
        }

        return shapes;
    }

    private static List<int> CoarsePeriods(List<Shape[]> shapes, int column)
    {
        var coarse = new List<int>();
        var run = new List<int>();
        var isEverFine = false;
        for (var period = 0; period < shapes.Count; period++)
        {
            if (shapes[period][column] == Shape.Coarse)
            {
                run.Add(period);
            }
            else if (shapes[period][column] == Shape.Fine)
            {
                coarse.AddRange(run.Count >= LeastRun ? run : []);
                run.Clear();
                isEverFine = true;
            }
        }

        coarse.AddRange(run.Count >= LeastRun || !isEverFine ? run : []);
        return coarse;
    }

    private static void Hold(int[] period, List<int> columns, HeldRows rows)
    {
        var first = Encoding.ASCII.GetString(rows[period[0]]).Split(',');
        foreach (var row in period.Skip(1))
        {
            var cells = Encoding.ASCII.GetString(rows[row]).Split(',');
            columns.ForEach(column => cells[column] = first[column]);
            rows[row] = Encoding.ASCII.GetBytes(string.Join(',', cells));
        }
    }
}
