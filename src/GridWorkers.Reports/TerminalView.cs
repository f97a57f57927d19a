using GridWorkers.Decoding;
using GridWorkers.Reports.Views;

namespace GridWorkers.Reports;

/// <summary>Results as plain tables.</summary>
public static class TerminalView
{
    public static string OneLine(StoredStep step) => step.View().Summary;

    /// <param name="top">The rows of each table. Default: a number that suits the table.</param>
    public static void Write(TextWriter text, StoredStep step, int? top) => Write(text, step.View(), top);

    internal static void Write(TextWriter text, View view, int? top)
    {
        text.WriteLine(UserText.Printable($"{view.Title}: {view.Summary}"));
        foreach (var sheet in view.Tables())
        {
            Write(text, sheet, top ?? sheet.DefaultRows);
        }
    }

    internal static void Write(TextWriter text, Sheet sheet, int top)
    {
        var rows = sheet.Rows.Take(top).ToList();
        var total = sheet.Rows.Count();
        if (total == 0)
        {
            return;
        }

        List<string[]> lines =
            [[.. sheet.Columns.Select(Sheet.Format)], .. rows.Select(row => Array.ConvertAll(row, Sheet.Format))];
        var columns = sheet.Columns
            .Select((_, k) => (
                Width: lines.Max(line => line[k].Length),
                Right: rows.Exists(row => Sheet.IsNumber(row[k]))))
            .ToList();
        lines.Insert(1, [.. columns.Select(column => new string('-', column.Width))]);
        text.WriteLine();
        var caption = total > top ? $"{sheet.Name} ({top} of {total} rows; --top shows more)" : sheet.Name;
        text.WriteLine(UserText.Printable(caption));
        foreach (var line in lines)
        {
            var cells = line.Zip(
                columns, (cell, column) => column.Right ? cell.PadLeft(column.Width) : cell.PadRight(column.Width));
            text.WriteLine($"  {string.Join("  ", cells).TrimEnd()}");
        }
    }
}
