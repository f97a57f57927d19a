using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Telemetry;
using GridWorkers.Reports;

namespace GridWorkers.Cli.Commands;

/// <summary>
/// A command that builds one message from a user's files, sends it through its consumer, and prints the whole stored
/// result.
/// </summary>
internal abstract class FileCommand : Verb
{
    private readonly Option<string> requestId = Flags.Text("--request-id", "ID", "The request ID. Default: a new one.");
    private readonly Argument<string> input;
    private readonly string messageType;

    protected FileCommand(
        string name, string description, string messageType, Argument<string> input, params string[] examples)
        : base(name, description, examples)
    {
        this.messageType = messageType;
        this.input = input;
        Add(input);
    }

    protected IEnumerable<Option> SharedOptions =>
        [ResultOptions.Top, ResultOptions.Out, ResultOptions.Report, requestId];

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var id = RequestIdOf(call);
        var findings = new Findings();

        // The files are read on one core while the workers start on another.
        var reading = Task.Run(() => Read(call, PathOf(call), id, findings));
        return await call.WithWorkersAsync(
            async host =>
            {
                var message = await reading.WaitAsync(call.Stop);
                call.Terminal.Show(findings);
                return message is null || findings.HasErrors
                    ? Unreadable(call, id, findings)
                    : await SendAsync(call, host, id, message, findings.Warnings);
            },
            Log.WarnedId,
            oneShot: true);
    }

    protected string PathOf(Call call) => call.Get(input);

    protected string RequestIdOf(Call call) => call.Get(requestId) ?? $"{Name}-{Guid.NewGuid().ToString("N")[..12]}";

    /// <summary>Null after reporting errors to <paramref name="findings"/>.</summary>
    protected abstract FileMessage? Read(Call call, string path, string requestId, Findings findings);

    // A program that asked for JSON gets the form of request-failed, though nothing was sent.
    private static ExitCode Unreadable(Call call, string id, Findings findings)
    {
        if (call.Json)
        {
            call.Terminal.JsonObject(writer =>
            {
                writer.WriteString("type", MessageTypes.RequestFailed);
                writer.WriteString("requestId", id);
                var errors = OutcomeJson.Write(findings.Errors, EventsJson.Default.IReadOnlyListRequestError);
                writer.WriteRaw("errors", errors);
                if (findings.Warnings is [_, ..] warnings)
                {
                    writer.WriteRaw(
                        "warnings", OutcomeJson.Write(warnings, EventsJson.Default.IReadOnlyListRequestError));
                }
            });
        }

        return ExitCode.Failure;
    }

    private async Task<ExitCode> SendAsync(
        Call call, WorkerHost host, string id, FileMessage message, IReadOnlyList<RequestError> warnings)
    {
        var sender = host.Sender;
        var answer = await sender.AskAsync(RequestConsumers.For(messageType), message.BodyWith(warnings));
        var failed = answer.Entry.EventType == MessageTypes.RequestFailed;
        call.Terminal.ShowFindings(answer, message.Locate, warnings);
        if (call.Json)
        {
            call.Terminal.JsonLine(answer.WholeResultPieces());
        }
        else if (!failed)
        {
            TerminalView.Write(call.Terminal.Text, answer.AsStep(), call.Get(ResultOptions.Top));
            await call.Terminal.Text.FlushAsync();
            call.Terminal.Note($"Stored as request {id}.");
        }

        // Workers elsewhere go on with a follow-up after this process has gone, so it is awaited only for the files.
        var csv = call.Get(ResultOptions.Out);
        var html = call.Get(ResultOptions.Report);
        var workersAreHere = host.Bus.Broker is null;
        var writesFiles = csv is not null || html is not null;
        var awaitsFollowUp = !call.Stop.IsCancellationRequested && (workersAreHere || writesFiles);
        if (awaitsFollowUp && await sender.FollowUpAsync(answer) is { } next)
        {
            call.Terminal.ShowFindings(next, path => $"{next.Entry.MessageType}, {path}");
        }

        await StoredSteps.WriteFilesAsync(call.Terminal, host.Store, id, failed ? null : csv, html, call.Stop);
        return failed ? ExitCode.Failure : ExitCode.Success;
    }
}
