using System.Text;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Reports;
using GridWorkers.Reports.Charts;
using GridWorkers.Reports.Views;

namespace GridWorkers.OperatorConsole.Views;

internal sealed record TableView(string Title, IReadOnlyList<string> Columns, List<string[]> Rows, int TotalRows);

internal sealed record LegendLine(string Name, string Colour);

/// <param name="Image">A <c>data:</c> URL of an SVG.</param>
internal sealed record ChartView(string Title, string Image, List<LegendLine> Legend);

/// <summary>A result as reports show it.</summary>
internal sealed record ResultView(string Title, string Summary, List<TableView> Tables, List<ChartView> Charts)
{
    private const int MaxBytes = 16 << 20, MaxRows = 500, MaxTables = 50, MaxCharts = 24;

    public static async Task<ResultView> ReadAsync(Store store, long seq, CancellationToken stop)
    {
        var sizes = await store.QueryAsync(session => session.SizesAsync(seq));
        if (sizes.Body + sizes.Result > MaxBytes)
        {
            return new("Too large to show here", "`gridworkers report REQUEST_ID` writes it to a file.", [], []);
        }

        var (answer, body) = await store.QueryAsync(async session =>
            (await session.AnswerAsync(await session.EntryAsync(seq)), await session.BodyAsync(seq)));
        var entry = answer.Entry;
        var step = new StoredStep(entry.MessageType, MessageJson.Plain(body), entry.EventType, answer.Payload.Result)
        {
            Book = await new Recomputer(store, WhatIf.None, stop).BookBehindAsync(entry, body),
        };
        var view = step.View();
        return new(
            view.Title,
            view.Summary,
            [.. view.Tables().Take(MaxTables).Select(TableOf).Where(table => table.TotalRows > 0)],
            [.. view.Charts().Take(MaxCharts).Select(ChartOf).OfType<ChartView>()]);
    }

    private static TableView TableOf(Sheet sheet) => new(
        sheet.Name,
        sheet.Columns,
        [.. sheet.Rows.Take(MaxRows).Select(row => Array.ConvertAll(row, Sheet.Format))],
        sheet.Rows.Count());

    private static ChartView? ChartOf(Chart chart) => chart.ToSvg() is not { } svg ? null : new(
        chart.Title,
        $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}",
        chart.Legend.ConvertAll(line => new LegendLine(line.Name, line.Colour)));
}
