using System.Text.Json;
using GridWorkers.Clearing.Studies;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Reports;
using GridWorkers.Reports.Views;

namespace GridWorkers.Cli.Studies;

/// <summary><c>clear</c> with several days or scenarios. It has one day in hand for each core.</summary>
internal sealed class Study(Call call, string requestId, List<Day> days, List<Scenario> scenarios, string? neighbour)
{
    private readonly List<StudiedClearing> clearings = [];
    private readonly HashSet<string> warned = [];

    public async Task<ExitCode> RunAsync(WorkerHost host)
    {
        if (call.Json)
        {
            await call.Terminal.JsonObjectAsync(json => PrintJsonAsync(host, json));
        }
        else
        {
            await ClearAsync(host, _ => { });
        }

        var view = new StudyView(clearings);
        if (!call.Json)
        {
            TerminalView.Write(call.Terminal.Text, view, call.Get(ResultOptions.Top));
            await call.Terminal.Text.FlushAsync();
        }

        call.Terminal.WriteCsv(call.Get(ResultOptions.Out), folder => CsvExport.Write(folder, view.Data()));
        call.Terminal.WriteHtml(
            call.Get(ResultOptions.Report), html => HtmlReport.Write(html, requestId, $"study {requestId}", view));
        return clearings.Exists(clearing => clearing.Result is null) ? ExitCode.Failure : ExitCode.Success;
    }

    private async Task PrintJsonAsync(WorkerHost host, Utf8JsonWriter json)
    {
        if (days.Count == 1)
        {
            await ClearAsync(host, attempts => StudyJson.WriteDay(json, attempts));
            return;
        }

        json.WriteStartArray("days");
        await ClearAsync(host, attempts =>
        {
            json.WriteStartObject();
            json.WriteString("name", attempts[0].Clearing.Day);
            StudyJson.WriteDay(json, attempts);
            json.WriteEndObject();
        });
        json.WriteEndArray();
    }

    private async Task ClearAsync(WorkerHost host, Action<List<Attempt>> print)
    {
        var cores = new SemaphoreSlim(Environment.ProcessorCount);
        var inHand = new Queue<Task<List<Attempt>>>();
        for (var next = 0; next < days.Count || inHand.Count > 0;)
        {
            while (next < days.Count && inHand.Count < Environment.ProcessorCount)
            {
                call.Stop.ThrowIfCancellationRequested();
                var day = days[next++];
                inHand.Enqueue(Task.Run(() => ClearAsync(host, cores, day)));
            }

            var attempts = await inHand.Dequeue();
            attempts.ForEach(ShowFindings);
            clearings.AddRange(attempts.Select(attempt => attempt.Clearing));
            print(attempts);
        }
    }

    private Task<List<Attempt>> ClearAsync(WorkerHost host, SemaphoreSlim cores, Day day)
    {
        var id = days.Count == 1 ? requestId : $"{requestId}-{day.Name}";
        var findings = new Findings();
        var flags = ClearingFlags.Changes(call) ?? [];
        var market = MarketFolder.Read(day.Folder, id, flags, ReadOptions.Read(call), findings, neighbour, day.Date);
        var study = new DayStudy(host, cores, day.Name, id) { HoldsNeighbour = neighbour is not null };
        return study.RunAsync(market, findings, scenarios);
    }

    // Each scenario repeats its day's warnings.
    private void ShowFindings(Attempt attempt)
    {
        var name = $"{attempt.Clearing.Day}, {attempt.Clearing.Scenario}";
        var fresh = attempt.Warnings.Where(warning => warned.Add($"{warning.Path}: {warning.Message}"));
        call.Terminal.Show("warning", [.. fresh], _ => null);
        call.Terminal.Show("error", attempt.Errors, path => path == "$" ? name : $"{name}: {path}");
    }
}
