using System.Runtime.InteropServices;

namespace GridWorkers.Solvers;

/// <summary>A coefficient: of a column within a row, or of a row within a column.</summary>
public readonly record struct Term(int Index, double Value);

/// <summary>
/// Minimise cost·x with low ≤ x ≤ high and each row within its limits. It can grow, and its costs and bounds can
/// change.
/// </summary>
public sealed class LinearProgram
{
    public const double Infinity = double.PositiveInfinity;

    public List<double> Cost { get; private init; } = [];

    public List<double> Low { get; private init; } = [];

    public List<double> High { get; private init; } = [];

    public int ColumnCount => Cost.Count;

    public int RowCount => RowLow.Count;

    internal List<double> RowLow { get; private init; } = [];

    internal List<double> RowHigh { get; private init; } = [];

    internal List<(int Row, int Column, double Value)> Entries { get; private init; } = [];

    public int AddColumn(double cost, double low, double high, params ReadOnlySpan<Term> rows)
    {
        foreach (var (row, value) in rows)
        {
            Entries.Add((row, ColumnCount, value));
        }

        Cost.Add(cost);
        Low.Add(low);
        High.Add(high);
        return ColumnCount - 1;
    }

    /// <summary>Terms of one column add up.</summary>
    public int AddRow(double low, double high, params ReadOnlySpan<Term> columns)
    {
        foreach (var (column, value) in columns)
        {
            Entries.Add((RowCount, column, value));
        }

        RowLow.Add(low);
        RowHigh.Add(high);
        return RowCount - 1;
    }

    public void Bound(int column, double low, double high)
    {
        Low[column] = low;
        High[column] = high;
    }

    /// <summary>Adds another program beside this one, and gives the place of its first column.</summary>
    public int Append(LinearProgram other)
    {
        var rows = RowCount;
        var columns = ColumnCount;
        Entries.AddRange(other.Entries.Select(entry => (entry.Row + rows, entry.Column + columns, entry.Value)));
        Cost.AddRange(other.Cost);
        Low.AddRange(other.Low);
        High.AddRange(other.High);
        RowLow.AddRange(other.RowLow);
        RowHigh.AddRange(other.RowHigh);
        return columns;
    }

    public LinearProgram Copy() => new()
    {
        Cost = [.. Cost],
        Low = [.. Low],
        High = [.. High],
        RowLow = [.. RowLow],
        RowHigh = [.. RowHigh],
        Entries = [.. Entries],
    };

    /// <summary>Gives the new place of each row, and −1 for a removed one.</summary>
    internal int[] RemoveRows(int[] removed)
    {
        var places = new int[RowCount];
        Array.ForEach(removed, row => places[row] = -1);
        var kept = 0;
        for (var row = 0; row < places.Length; row++)
        {
            if (places[row] == 0)
            {
                RowLow[kept] = RowLow[row];
                RowHigh[kept] = RowHigh[row];
                places[row] = kept++;
            }
        }

        CollectionsMarshal.SetCount(RowLow, kept);
        CollectionsMarshal.SetCount(RowHigh, kept);
        foreach (ref var entry in CollectionsMarshal.AsSpan(Entries))
        {
            entry.Row = places[entry.Row];
        }

        Entries.RemoveAll(entry => entry.Row < 0);
        return places;
    }

    internal double[] Activities(ReadOnlySpan<double> point)
    {
        var activity = new double[RowCount];
        foreach (var (row, column, value) in Entries)
        {
            activity[row] += value * point[column];
        }

        return activity;
    }
}
