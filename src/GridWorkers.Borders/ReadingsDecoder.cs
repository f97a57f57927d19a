using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Borders;

/// <summary>Reads a time table: <c>times</c>, and either <c>columns</c> by name, or <c>names</c> with <c>rows</c> of text.</summary>
internal static class ReadingsDecoder
{
    public static Readings? Decode(JsonField table, HashSet<string> known, string kind)
    {
        var errors = table.Findings.ErrorCount;
        if (!table.IsObjectOfOnly("times", "columns", "names", "rows"))
        {
            return null;
        }

        DateTimeOffset[] times = [.. table["times"].Items(BorderLimits.MaxTimes).Select(time => time.Time())];
        var asRows = table["rows"].Exists && !table["columns"].Exists;
        List<(string Name, JsonField Place)> columns = asRows
            ? [.. table["names"].Items(BorderLimits.MaxRows).Select(name => (name.Text(), name))]
            : [.. table["columns"].Members()];
        if ((long)times.Length * columns.Count > BorderLimits.MaxCells)
        {
            table.Error(ErrorCodes.LimitExceeded, $"The table has more than the limit of {BorderLimits.MaxCells:N0} cells.");
        }

        if (table.Findings.ErrorCount > errors)
        {
            return null;
        }

        var cells = GC.AllocateUninitializedArray<double>(times.Length * columns.Count);
        if (asRows)
        {
            ReadRows(table["rows"], times.Length, columns.ConvertAll(column => column.Name), cells);
        }
        else
        {
            ReadColumns(columns.ConvertAll(column => column.Place), times.Length, cells);
        }

        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(row => times[row])];
        foreach (var (_, row) in order.Zip(order.Skip(1)).Where(rows => times[rows.First] == times[rows.Second]))
        {
            table.Findings.Error(ErrorCodes.Duplicate, $"{table.Path}.times[{row}]", $"The time {IsoTime.Format(times[row])} is given twice.");
        }

        return new(
            Array.ConvertAll(order, row => times[row]),
            Match(columns, known, kind),
            Array.ConvertAll(order, row => new ReadOnlyMemory<double>(cells, row * columns.Count, columns.Count)));
    }

    private static List<string> Match(List<(string Name, JsonField Place)> columns, HashSet<string> known, string kind)
    {
        var spellings = known.ToLookup(Names.Key);
        var names = columns.ConvertAll(column =>
            !known.Contains(column.Name) && spellings[Names.Key(column.Name)].ToList() is [var only] ? only : column.Name);
        var (absent, seen) = (known.Except(names).Take(Findings.MaxListed).ToList(), new HashSet<string>());
        foreach (var (name, (_, place)) in names.Zip(columns))
        {
            if (!seen.Add(name))
            {
                place.Error(ErrorCodes.Duplicate, $"The {kind} {UserText.Quote(name)} has two columns.");
            }
            else if (!known.Contains(name) && seen.Count <= Findings.MaxListed && Names.Nearest(name, absent) is not null)
            {
                place.Error(ErrorCodes.UnknownReference, $"There is no {kind} {UserText.Quote(name)}. {Names.Hint(name, absent)}");
            }
            else if (!known.Contains(name))
            {
                place.Warn(ErrorCodes.UnknownReference, $"There is no {kind} {UserText.Quote(name)}; its column is ignored.");
            }
        }

        return names;
    }

    private static bool HasOnePerTime(JsonField list, int times)
    {
        var fits = list.Kind == JsonValueKind.Array && list.Element.GetArrayLength() == times;
        if (!fits)
        {
            list.Expected($"a list of {times} items, one for each time");
        }

        return fits;
    }

    private static void ReadColumns(List<JsonField> columns, int times, double[] cells)
    {
        foreach (var (column, list) in columns.Index().Where(column => HasOnePerTime(column.Item, times)))
        {
            var row = 0;
            foreach (var cell in list.Element.EnumerateArray())
            {
                cells[(row * columns.Count) + column] =
                    cell.ValueKind == JsonValueKind.Number && cell.TryGetDouble(out var value) && Math.Abs(value) <= MessageLimits.MaxMagnitude
                        ? value
                        : new JsonField(cell, $"{list.Path}[{row}]", list.Findings).Optional?.Number() ?? double.NaN;
                row++;
            }
        }
    }

    private static void ReadRows(JsonField list, int times, List<string> names, double[] cells)
    {
        var rows = HasOnePerTime(list, times) ? list.Items(times).ToArray() : [];
        var read = new int[rows.Length];
        Parallel.For(0, rows.Length, row => read[row] = rows[row].Kind == JsonValueKind.String
            ? NumberRow.Parse(rows[row].Raw[1..^1], cells.AsSpan(row * names.Count, names.Count))
            : -1);
        foreach (var (row, count) in read.Index().Where(row => row.Item != names.Count))
        {
            rows[row].Error(ErrorCodes.Invalid, count >= 0 && count < names.Count
                ? $"The value of {UserText.Quote(names[count])} is not a number within ±{MessageLimits.MaxMagnitude:G1}, or the row ends before it."
                : $"Expected text with {names.Count} values and commas between them.");
        }
    }
}
