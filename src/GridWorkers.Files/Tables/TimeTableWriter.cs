using System.Buffers;
using System.Text;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Writes a table with a column of times as <c>names</c>, <c>rows</c> of text, <c>times</c> and any <c>ends</c>.
/// </summary>
internal static class TimeTableWriter
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.,-");

    public static string[] TimeNames { get; } =
        ["timestamp", "time", "datetime", "date", "snapshot", "timestamp_utc", "time_utc"];

    /// <param name="isWanted">Whether a column may be a line or an area. Any other may hold remarks.</param>
    /// <param name="infersLengths">Whether a column may be found to be coarser than its table.</param>
    public static void Write(
        Table table, Utf8JsonWriter json, SourceMap source, Func<string, bool> isWanted, bool infersLengths = true)
    {
        // A column with no name is pandas's index, or follows a last separator.
        var timeColumn = Math.Max(0, table.Find(TimeNames));
        (int Index, bool Wanted)[] columns =
        [
            .. table.Columns.Index().Where(column => column.Index != timeColumn && !Table.IsUnnamed(column.Item))
                .Select(column => (column.Index, isWanted(column.Item))),
        ];
        var stamps = new List<string>();
        using var rows = new HeldRows();
        var row = new ArrayBufferWriter<byte>();
        var clock = new TimeColumn(table, timeColumn);
        var bytes = 0L;
        while (table.Next())
        {
            var stamp = table[timeColumn].ToString();
            row.ResetWrittenCount();
            WriteValues(table, columns, row);

            // Exports keep an empty row for the hour that spring skips.
            if (row.WrittenSpan.ContainsAnyExcept((byte)',') || !clock.IsSkipped(stamp))
            {
                stamps.Add(stamp);
                source.Lines.Add(table.Line);
                rows.Add(row.WrittenSpan);
                bytes += row.WrittenCount + stamp.Length;
                CheckSize(bytes);
            }
        }

        var intervals = ReadTimes(table, timeColumn, stamps, source.Lines);
        var starts = Array.ConvertAll(intervals, interval => interval.Start);
        var names = Array.ConvertAll(columns, column => table.Columns[column.Index]);
        var hasEnds = HaveEnds(intervals, table, timeColumn, source.Lines);
        if (infersLengths && !hasEnds && !table.Findings.HasErrors)
        {
            HourlyColumns.Fill(rows, starts, names, table.Path, table.Findings);
        }

        json.WriteStartObject();
        json.WriteStartArray("names");
        Array.ForEach(names, json.WriteStringValue);
        json.WriteEndArray();
        WriteRows(rows, json);
        WriteTimes("times", starts, json);
        if (hasEnds)
        {
            WriteTimes("ends", Array.ConvertAll(intervals, interval => interval.End ?? default), json);
        }

        json.WriteEndObject();
        if (columns is [])
        {
            table.Findings.Error(
                ErrorCodes.Missing,
                table.Path,
                "Expected a header with the time, and one column for each line or area.");
        }
    }

    private static void WriteValues(Table table, (int Index, bool Wanted)[] columns, ArrayBufferWriter<byte> row)
    {
        // A clean row is already the text that is sent.
        var rest = table.RawRow[(table.RawRow.IndexOf(',') + 1)..];
        var followTime = columns is [(1, _), ..] && columns[^1].Index == columns.Length;
        var fillRow = table.CellCount == columns.Length + 1;
        if (table.IsPlainCsv && followTime && fillRow && ArePlainNumbers(rest))
        {
            Encoding.ASCII.GetBytes(rest, row);
            return;
        }

        foreach (var (column, wanted) in columns)
        {
            row.Write(column > columns[0].Index ? ","u8 : []);
            var isEmpty = !wanted || Numbers.IsBlank(table[column]);
            Encoding.ASCII.GetBytes(isEmpty ? [] : table.RequireNumber(column), row);
        }
    }

    // A lone dash is a blank.
    private static bool ArePlainNumbers(ReadOnlySpan<char> cells) =>
        !cells.ContainsAnyExcept(Plain) && !cells.Contains("-,", StringComparison.Ordinal) && !cells.EndsWith('-');

    private static void CheckSize(long bytes)
    {
        if (bytes > MessageLimits.MaxBytes)
        {
            throw new FormatException(
                $"The file makes a message larger than the limit of {MessageLimits.MaxBytes >> 20} MiB.");
        }
    }

    private static (DateTimeOffset Start, DateTimeOffset? End)[] ReadTimes(
        Table table, int column, List<string> stamps, List<int> lines)
    {
        var times = new TimeColumn(table, column) { IsSequence = true };
        stamps.ForEach(times.InferDateOrder);
        var read = stamps.Select((stamp, row) => times.ReadInterval(stamp, lines[row]) ?? default).ToArray();
        var isNewestFirst = read is [var first, .., var last] && first.Start > last.Start;
        if (isNewestFirst && !table.Findings.HasErrors)
        {
            // Read backwards, so that the repeated autumn hour is met in summer time first.
            times = new TimeColumn(table, column) { IsSequence = true };
            stamps.ForEach(times.InferDateOrder);
            for (var row = read.Length - 1; row >= 0; row--)
            {
                read[row] = times.ReadInterval(stamps[row], lines[row]) ?? default;
            }
        }

        return read;
    }

    private static bool HaveEnds(
        (DateTimeOffset Start, DateTimeOffset? End)[] intervals, Table table, int column, List<int> lines)
    {
        var hasEnds = Array.Exists(intervals, interval => interval.End is not null);
        var open = Array.FindIndex(intervals, interval => interval.End is null);
        if (hasEnds && open >= 0 && !table.Findings.HasErrors)
        {
            table.Findings.Error(
                ErrorCodes.Invalid, table.Place(column, lines[open]), "Expected start - end, as in the other rows.");
        }

        return hasEnds;
    }

    private static void WriteRows(HeldRows rows, Utf8JsonWriter json)
    {
        json.WriteStartArray("rows");
        for (var row = 0; row < rows.Count; row++)
        {
            json.WriteRawValue(rows.Quoted(row), skipInputValidation: true);
            MessageWriter.CheckSize(json);
        }

        json.WriteEndArray();
    }

    private static void WriteTimes(string member, DateTimeOffset[] times, Utf8JsonWriter json)
    {
        json.WriteStartArray(member);
        Array.ForEach(times, time => json.WriteStringValue(time.UtcDateTime));
        json.WriteEndArray();
    }
}
