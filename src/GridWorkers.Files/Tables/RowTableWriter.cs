using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Writes a table as a list of objects. Cells that are not numbers stay text, for the worker to judge and name.
/// </summary>
internal static class RowTableWriter
{
    /// <param name="isNumber">Takes a column's <see cref="Names.Key"/>.</param>
    /// <param name="words">
    /// Collects the key of every cell. Empty cells are then null, and not left out after the first row.
    /// </param>
    public static void Write(
        Table table, Utf8JsonWriter json, SourceMap source, Func<string, bool> isNumber, HashSet<string>? words = null)
    {
        var names = Array.ConvertAll(table.Columns, name => JsonEncodedText.Encode(name));
        var numeric = Array.ConvertAll(table.Columns, name => isNumber(Names.Key(name)));
        var unnamed = Array.ConvertAll(table.Columns, Table.IsUnnamed);
        json.WriteStartArray();
        while (table.Next())
        {
            json.WriteStartObject();
            for (var column = 0; column < names.Length; column++)
            {
                if (!unnamed[column])
                {
                    var keepEmpty = words is not null || source.Lines.Count == 0;
                    WriteCell(table, column, json, names[column], numeric[column], keepEmpty);
                    words?.Add(KeyOf(table[column]));
                }
                else if (column > 0 && HasStrayValue(table, column))
                {
                    // The first may be pandas's index.
                    table.Findings.Error(
                        ErrorCodes.Malformed,
                        $"{table.Path} row {table.Line}",
                        $"Cell {column + 1} has a value, and no name in the header.");
                }
            }

            json.WriteEndObject();
            source.Lines.Add(table.Line);
            MessageWriter.CheckSize(json);
        }

        json.WriteEndArray();
    }

    private static string KeyOf(ReadOnlySpan<char> cell) => Names.Key(Numbers.WholeId(cell, ".,").ToString());

    private static bool HasStrayValue(Table table, int column) => !table[column].IsEmpty && table.Columns[column] == "";

    private static void WriteCell(
        Table table, int column, Utf8JsonWriter json, JsonEncodedText name, bool numeric, bool keepEmpty)
    {
        var number = numeric ? table.AsJson(column) : [];
        var text = number.IsEmpty ? table[column] : number;
        if (!number.IsEmpty)
        {
            json.WritePropertyName(name);
            json.WriteRawValue(number, skipInputValidation: true);
        }
        else if (numeric ? !Numbers.IsBlank(text) : !text.IsEmpty)
        {
            // pandas saves the id 59 as 59.0, which a German spreadsheet makes 59,0.
            json.WriteString(name, Numbers.WholeId(text, marks: ","));
        }
        else if (keepEmpty)
        {
            json.WriteNull(name);
        }
    }
}
