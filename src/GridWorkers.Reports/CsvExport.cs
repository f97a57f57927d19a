using System.Buffers;
using System.Globalization;
using System.Text;
using GridWorkers.Decoding;
using GridWorkers.Reports.Views;

namespace GridWorkers.Reports;

/// <summary>Results as tidy CSV that a spreadsheet can open safely.</summary>
public static class CsvExport
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    /// <summary>
    /// Writes one file for each kind of table, and gives their paths. <c>message</c> counts the request's messages.
    /// </summary>
    public static IReadOnlyList<string> Write(string folder, IReadOnlyList<StoredStep> steps)
    {
        var kinds = steps.SelectMany((step, k) => step.View().Data().Select(sheet => (Step: k + 1, Sheet: sheet)))
            .GroupBy(each => each.Sheet.Name)
            .Select(kind => new Sheet(
                kind.Key,
                ["message", .. kind.First().Sheet.Columns],
                kind.SelectMany(each => each.Sheet.Rows.Select(object?[] (row) => [each.Step, .. row]))));
        return Write(folder, kinds);
    }

    internal static List<string> Write(string folder, IEnumerable<Sheet> sheets)
    {
        Directory.CreateDirectory(folder);
        var paths = new List<string>();
        foreach (var sheet in sheets)
        {
            paths.Add(Path.Combine(folder, $"{sheet.Name}.csv"));

            // Excel needs the byte-order mark to take the text as UTF-8.
            var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true);
            using var file = new StreamWriter(paths[^1], append: false, encoding) { NewLine = "\n" };
            file.WriteLine(string.Join(',', sheet.Columns));
            foreach (var row in sheet.Rows)
            {
                file.WriteLine(string.Join(',', row.Select(Cell)));
            }
        }

        return paths;
    }

    private static string Cell(object? cell) => cell switch
    {
        string text => Text(text),
        DateTimeOffset time => IsoTime.Format(time),
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    // A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe comes first.
    private static string Text(string text)
    {
        var looksLikeFormula = text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..];
        var safe = looksLikeFormula ? $"'{text}" : text;
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }
}
