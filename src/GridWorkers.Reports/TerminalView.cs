using GridWorkers.Decoding;

namespace GridWorkers.Reports;

/// <summary>Results as plain tables.</summary>
public static class TerminalView
{
    public static string OneLine(StoredStep step) => step.View().Summary;

    /// <param name="top">The rows of each table. Default: a number that suits the table.</param>
    public static void Write(TextWriter text, StoredStep step, int? top)
    {
        var view = step.View();
        text.WriteLine(UserText.Printable($"{view.Title}: {view.Summary}"));
        foreach (var sheet in view.Tables())
        {
            Write(text, sheet, top ?? sheet.UsualRows);
        }
    }

    private static void Write(TextWriter text, Sheet sheet, int top)
    {
        var (rows, total) = (sheet.Rows.Take(top).ToList(), sheet.Rows.Count());
        if (total == 0)
        {
            return;
        }

        List<string[]> lines = [[.. sheet.Columns.Select(Sheet.Show)], .. rows.Select(row => Array.ConvertAll(row, Sheet.Show))];
        var columns = sheet.Columns.Select((_, k) =>
            (Width: lines.Max(line => line[k].Length), Right: rows.Exists(row => Sheet.IsNumber(row[k])))).ToList();
        lines.Insert(1, [.. columns.Select(column => new string('-', column.Width))]);
        text.WriteLine();
        text.WriteLine(UserText.Printable(total > top ? $"{sheet.Name} ({top} of {total} rows; --top shows more)" : sheet.Name));
        foreach (var line in lines)
        {
            var cells = line.Zip(columns, (cell, column) => column.Right ? cell.PadLeft(column.Width) : cell.PadRight(column.Width));
            text.WriteLine($"  {string.Join("  ", cells).TrimEnd()}");
        }
    }
}
