using System.Runtime.CompilerServices;
using GridWorkers.Contracts.Borders;

namespace GridWorkers.Borders;

/// <summary>A pair of line tables, up and down, summed by the direction in which power crosses from area to area.</summary>
internal sealed class LineSums
{
    private readonly Dictionary<AreaPair, double[]> sums = [];

    public LineSums(BorderData data, Timeline timeline, Quantity up, Quantity down)
    {
        var isNet = up == Quantity.NetFlow;
        Add(data, timeline, up, reversed: false, isNet ? 1 : 0);
        Add(data, timeline, down, reversed: true, isNet ? -1 : 0);
    }

    /// <summary>Null where no line's column goes that way.</summary>
    public double[]? this[string from, string to] => sums.GetValueOrDefault(new(from, to));

    /// <param name="side">1 or −1 takes only that side of a signed flow.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumOf(ReadOnlySpan<double> row, int[] columns, int side)
    {
        var (sum, any) = (0.0, false);
        foreach (var column in columns)
        {
            if (!double.IsNaN(row[column]))
            {
                sum += side == 0 ? row[column] : double.MaxNative(side * row[column], 0);
                any = true;
            }
        }

        return any ? sum : double.NaN;
    }

    private void Add(BorderData data, Timeline timeline, Quantity quantity, bool reversed, int side)
    {
        if (!data.Tables.TryGetValue(quantity, out var table))
        {
            return;
        }

        var rows = timeline.RowsOf(table);
        var ways = table.Columns.Index().Where(column => data.Lines.ContainsKey(column.Item))
            .GroupBy(column => data.Lines[column.Item], column => column.Index)
            .Select(way => (Pair: reversed ? new(way.Key.To, way.Key.From) : way.Key, Columns: way.ToArray(), Sums: new double[rows.Length]))
            .ToArray();
        Parallel.For(0, rows.Length, time =>
        {
            var row = rows[time] < 0 ? [] : table.Rows[rows[time]].Span;
            foreach (var (_, columns, values) in ways)
            {
                values[time] = row.IsEmpty ? double.NaN : SumOf(row, columns, side);
            }
        });
        foreach (var (pair, _, values) in ways)
        {
            sums[pair] = Values.Sum(sums.GetValueOrDefault(pair), values)!;
        }
    }
}
