using System.Buffers;
using System.Text;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Files.Tables;

/// <summary>Writes a table whose first column is the time as <c>names</c>, <c>rows</c> of text and <c>times</c>.</summary>
internal static class TimeTableWriter
{
    private static readonly SearchValues<char> Plain = SearchValues.Create("0123456789.,-");

    public static string[] TimeNames { get; } = ["timestamp", "time", "datetime", "date", "snapshot", "timestamp_utc", "time_utc"];

    public static void Write(Table table, Utf8JsonWriter json, Origin origin)
    {
        // pandas may have put its index before the times.
        var timeColumn = table.Columns is ["" or ['U', 'n', 'n', 'a', 'm', 'e', 'd', ':', ..], ..] && table.Find(TimeNames) == 1 ? 1 : 0;
        var count = Array.FindLastIndex(table.Columns, name => name != "") + 1;
        var (stamps, row) = (new List<string>(), new ArrayBufferWriter<byte>());
        json.WriteStartObject();
        json.WriteStartArray("names");
        Array.ForEach(table.Columns[Math.Min(count, timeColumn + 1)..count], json.WriteStringValue);
        json.WriteEndArray();
        json.WriteStartArray("rows");
        while (table.Next())
        {
            stamps.Add(table[timeColumn].ToString());
            origin.Lines.Add(table.Line);
            row.ResetWrittenCount();
            row.Write("\""u8);
            WriteValues(table, timeColumn + 1, count, row);
            row.Write("\""u8);
            json.WriteRawValue(row.WrittenSpan, skipInputValidation: true);
            MessageWriter.CheckSize(json);
        }

        json.WriteEndArray();
        WriteTimes(table, timeColumn, stamps, origin.Lines, json);
        json.WriteEndObject();
        if (count <= timeColumn + 1)
        {
            table.Findings.Error(ErrorCodes.Missing, table.Path, "Expected a header with the time first, and then one column for each line or area.");
        }
    }

    private static void WriteValues(Table table, int first, int end, ArrayBufferWriter<byte> row)
    {
        var rest = table.RawRow[(table.RawRow.IndexOf(',') + 1)..];
        if (table is { Separator: ',', Settings.DecimalMark: not ',' } && first == 1 && table.CellCount == end && end > 1
            && !rest.ContainsAnyExcept(Plain) && !rest.Contains("-,", StringComparison.Ordinal) && !rest.EndsWith('-'))
        {
            Encoding.ASCII.GetBytes(rest, row);
            return;
        }

        for (var column = first; column < end; column++)
        {
            row.Write(column > first ? ","u8 : []);
            Encoding.ASCII.GetBytes(Numbers.IsBlank(table[column]) ? [] : table.RequireNumber(column), row);
        }
    }

    private static void WriteTimes(Table table, int column, List<string> stamps, List<int> lines, Utf8JsonWriter json)
    {
        var times = new TimeColumn(table, column) { IsSequence = true };
        stamps.ForEach(times.Learn);
        var read = stamps.Select((stamp, row) => times.Read(stamp, lines[row]) ?? default).ToArray();
        if (read is [var newest, .., var oldest] && newest > oldest && !table.Findings.HasErrors)
        {
            // Newest first: the repeated autumn hour is then met in winter time first.
            times = new TimeColumn(table, column) { IsSequence = true };
            stamps.ForEach(times.Learn);
            for (var row = read.Length - 1; row >= 0; row--)
            {
                read[row] = times.Read(stamps[row], lines[row]) ?? default;
            }
        }

        json.WriteStartArray("times");
        Array.ForEach(read, time => json.WriteStringValue(time.UtcDateTime));
        json.WriteEndArray();
    }
}
