using System.Net;
using System.Text;
using GridWorkers.Decoding;
using GridWorkers.Reports.Charts;
using GridWorkers.Reports.Views;

namespace GridWorkers.Reports;

/// <summary>A request's results as one HTML file. It has no script, and loads nothing.</summary>
public static class HtmlReport
{
    private const string Head = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
            content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <style>
        body { font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff }
        body { max-width: 1160px; margin: 2rem auto; padding: 0 1rem }
        h1 { font-size: 1.1rem; font-weight: 500; color: #666; overflow-wrap: anywhere }
        h2 { font-size: 1.5rem; margin: 1.4rem 0 .2rem; padding-top: 1rem; border-top: 1px solid #ddd }
        p { margin: .2rem 0 1rem }
        .charts { display: grid; gap: 1.2rem 1.5rem }
        .charts { grid-template-columns: repeat(auto-fill, minmax(min(100%, 460px), 1fr)) }
        figure { margin: 0 }
        figcaption, summary { font-weight: 600; overflow-wrap: anywhere }
        .key { font-size: .8rem; min-height: 1.2rem; color: #444 }
        .key span { margin-right: .7rem; white-space: nowrap }
        .key i { display: inline-block; width: 14px; margin-right: 4px; vertical-align: middle }
        img { width: 100% }
        details { margin: 1rem 0; overflow-x: auto }
        summary { cursor: pointer }
        table { border-collapse: collapse; margin-top: .4rem; font-variant-numeric: tabular-nums }
        th, td { padding: .2rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #eee }
        th { color: #666; font-weight: 500; border-color: #ccc }
        .number { text-align: right; white-space: nowrap }
        </style>
        """;

    private const int MaxRows = 500, OpenUpTo = 30;

    public static void Write(TextWriter html, string requestId, IReadOnlyList<StoredStep> steps) =>
        Write(html, requestId, $"request {requestId}", steps.Select(step => step.View()));

    internal static void Write(TextWriter html, string title, string heading, params IEnumerable<View> views)
    {
        html.WriteLine(Head);
        html.WriteLine($"<title>{Text(title)} · GridWorkers</title>");
        html.WriteLine($"<h1>GridWorkers · {Text(heading)}</h1>");
        foreach (var view in views)
        {
            html.WriteLine(
                $"<h2>{view.Title}</h2>\n<p>{Text(view.Summary)}</p>\n<div class=\"charts\">");
            foreach (var chart in view.Charts())
            {
                Write(html, chart);
            }

            html.WriteLine("</div>");
            foreach (var sheet in view.Tables())
            {
                Write(html, sheet);
            }
        }

        html.WriteLine("</html>");
    }

    private static void Write(TextWriter html, Chart chart)
    {
        if (chart.ToSvg() is not { } svg)
        {
            return;
        }

        var legend = string.Join(' ', chart.Legend.Select(line =>
            $"<span><i style=\"height:{Math.Ceiling(line.Thickness)}px;background:{line.Colour}\"></i>"
            + $"{Text(line.Name)}</span>"));

        // As an image, a chart keeps its ids to itself, and no label can become markup.
        var source = $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}";
        html.WriteLine($"<figure><figcaption>{Text(chart.Title)}</figcaption><div class=\"key\">{legend}</div>");
        html.WriteLine($"<img alt=\"{Text(chart.Title)}\" src=\"{source}\"></figure>");
    }

    private static void Write(TextWriter html, Sheet sheet)
    {
        var rows = sheet.Rows.Take(MaxRows).ToList();
        var total = sheet.Rows.Count();
        var classes = sheet.Columns
            .Select((_, k) => rows.Exists(row => Sheet.IsNumber(row[k])) ? " class=\"number\"" : "")
            .ToList();
        string Row(string tag, IEnumerable<object?> cells)
        {
            var tagged = cells.Zip(classes, (cell, style) => $"<{tag}{style}>{Text(Sheet.Format(cell))}</{tag}>");
            return $"<tr>{string.Concat(tagged)}</tr>";
        }

        if (total > 0)
        {
            var caption = total > MaxRows ? $"{sheet.Name} ({MaxRows} of {total} rows)" : sheet.Name;
            var open = total <= OpenUpTo ? " open" : "";
            html.WriteLine($"<details{open}><summary>{Text(caption)}</summary><table>{Row("th", sheet.Columns)}");
            rows.ForEach(row => html.WriteLine(Row("td", row)));
            html.WriteLine("</table></details>");
        }
    }

    private static string Text(string text) => WebUtility.HtmlEncode(UserText.Printable(text));
}
