using System.CommandLine;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;

namespace GridWorkers.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly Argument<string> requestId = new("REQUEST_ID");
    private readonly Option<string> output = Flags.Text("--output", "FILE", "Where to write it. Default: report-REQUEST_ID.html.");

    public ReportCommand()
        : base("report", "Write one self-contained HTML file with a request's charts.", "report day-ahead --output day-ahead.html")
    {
        output.Aliases.Add("-o");
        output.Aliases.Add("--report");
        output.Aliases.Add("--out");
        Add(requestId);
        Add(output);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        // A request ID is any text, and must not choose a folder.
        var id = call.Get(requestId);
        var file = call.Get(output) ?? $"report-{string.Concat(id.Take(60).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'))}.html";
        await using var store = await call.OpenStoreAsync();
        await StoredSteps.WriteFilesAsync(call, store, id, null, file);
        if (call.Json)
        {
            call.Terminal.JsonObject(writer => writer.WriteString("report", Path.GetFullPath(file)));
        }

        return ExitCode.Success;
    }
}
