using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Messages;
using GridWorkers.Files.Tables;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using GridWorkers.Reports;

namespace GridWorkers.Cli.Commands;

internal sealed class RunCommand : Verb
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "JSON Lines with a type in each, or one JSON message. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> tables = Flags.Switch("--tables", "Print each whole result, not one line.");

    private readonly Option<decimal?> speed = Flags.Positive(
        "--speed", "FACTOR", "A multiple of the pace of the snapshots' and updates' own times. Default: full speed.");

    public RunCommand()
        : base(
            "run",
            "Send messages through the workers, a book's in file order, and print their events.",
            "run samples/trading-day.jsonl",
            "run samples/trading-day.jsonl --speed 200 --embedded")
    {
        Add(files);
        this.AddAll(tables, speed, ReadOptions.Encoding);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        // A misspelt last file must not leave the first ones applied.
        var findings = new Findings();
        foreach (var file in call.Get(files).Where(file => file != "-" && !File.Exists(file)))
        {
            var cause = Directory.Exists(file) ? "This is a folder, not a file." : "There is no such file.";
            findings.Error(ErrorCodes.Missing, file, cause);
        }

        var progress = new ProgressLine(call.Terminal, "Answered");
        var failed = 0;
        if (!findings.HasErrors)
        {
            await call.WithWorkersAsync(
                async host =>
                {
                    var messages = call.Has(speed) ? Paced(call, findings) : Messages(call, findings);
                    await MessageStream.SendAsync(host.Sender, messages, (answer, place) =>
                    {
                        failed += answer.Entry.EventType == MessageTypes.RequestFailed ? 1 : 0;
                        Print(call, answer, place);
                        progress.Advance();
                    });
                    return progress.Count;
                },
                Log.WarnedId);
        }

        if (progress.Count == 0 && !findings.HasErrors)
        {
            findings.Warn(ErrorCodes.Missing, "$", "The input holds no message.");
        }

        call.Terminal.Show(findings);
        if (!call.Json && !findings.HasErrors)
        {
            call.Terminal.Note(
                $"{progress.Count:N0} events, {failed:N0} failed. "
                + "`gridworkers show REQUEST_ID` prints a whole result.");
        }

        return failed > 0 || findings.HasErrors ? ExitCode.Failure : ExitCode.Success;
    }

    // A message with no time of its own follows the one before it at once.
    private IEnumerable<(MessageLine Message, string Place)> Paced(Call call, Findings findings)
    {
        var pace = new Pace((double?)call.Get(speed), TimeProvider.System);
        var hasTimes = false;
        foreach (var (message, place) in Messages(call, findings))
        {
            if (MessageTime.Of(message.Consumer, message.Body) is { } time)
            {
                hasTimes = true;
                pace.WaitForAsync(time, call.Stop).GetAwaiter().GetResult();
            }

            yield return (message, place);
        }

        if (!hasTimes)
        {
            findings.Warn(ErrorCodes.Missing, "--speed", "No snapshot or update gave a time, so nothing was paced.");
        }
    }

    private IEnumerable<(MessageLine Message, string Place)> Messages(Call call, Findings findings)
    {
        var warnsOfReceipts = call.Settings.Broker is not null;
        foreach (var file in call.Get(files))
        {
            using var stream = file == "-"
                ? Console.OpenStandardInput()
                : SavedFile.OpenUtf8(file, ReadOptions.Read(call), findings);
            foreach (var (text, line) in stream is null ? [] : MessageFile.Read(stream))
            {
                call.Stop.ThrowIfCancellationRequested();
                var message = ExportedLine.Read(text);
                if (warnsOfReceipts && message.Receipt is not null)
                {
                    warnsOfReceipts = false;
                    findings.Warn(
                        ErrorCodes.Invalid,
                        file,
                        "The exported receipts are ignored: workers behind a broker use their own clock and settings. "
                        + "Use --embedded for the stored outcomes.");
                }

                yield return (message, $"{(file == "-" ? "standard input" : file)} line {line}");
            }
        }
    }

    private void Print(Call call, Answer answer, string place)
    {
        if (call.Json)
        {
            call.Terminal.JsonLine(answer.Event());
        }
        else
        {
            var summary = TerminalView.OneLine(answer.AsStep());
            call.Terminal.Line($"{answer.Entry.SentRequestId,-20} {answer.Entry.EventType,-19} {summary}");
            if (call.Get(tables))
            {
                TerminalView.Write(call.Terminal.Text, answer.AsStep(), null);
                call.Terminal.Line("");
            }
        }

        var message = $"{place} ({answer.Entry.SentRequestId})";
        call.Terminal.ShowFindings(answer, path => path == "$" ? message : $"{message}, {path}");
    }
}
