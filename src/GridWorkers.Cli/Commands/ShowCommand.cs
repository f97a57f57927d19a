using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Reports;

namespace GridWorkers.Cli.Commands;

internal sealed class ShowCommand : Verb
{
    private readonly Argument<string> requestId = new("REQUEST_ID");

    public ShowCommand()
        : base(
            "show",
            "Print every step of a request, with its timings and results.",
            "show day-ahead",
            "show day-ahead --out results")
    {
        Add(requestId);
        this.AddAll(ResultOptions.Top, ResultOptions.Out);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        await using var store = await call.OpenStoreAsync();
        var selection = new Selection { RequestId = call.Get(requestId) };
        if (await store.QueryAsync(session => session.CountAsync(selection)) == 0)
        {
            throw StoredSteps.NoSuchRequest(selection.RequestId);
        }

        var answers = store.ReadAsync(selection).Select((JournalEntry entry, CancellationToken _) =>
            new ValueTask<Answer>(store.QueryAsync(session => session.AnswerAsync(entry))));
        await (call.Json ? WriteJsonAsync(call, selection.RequestId, answers) : WriteTextAsync(call, answers));
        var csv = call.Get(ResultOptions.Out);
        await StoredSteps.WriteFilesAsync(call.Terminal, store, selection.RequestId, csv, null, call.Stop);
        return ExitCode.Success;
    }

    private static Task WriteJsonAsync(Call call, string id, IAsyncEnumerable<Answer> answers) =>
        call.Terminal.JsonObjectAsync(async writer =>
    {
        writer.WriteString("requestId", id);
        writer.WriteStartArray("steps");
        await foreach (var answer in answers)
        {
            writer.WriteStartObject();
            writer.WriteEntry(answer.Entry);
            writer.WriteRaw("warnings", answer.Payload.Warnings ?? "[]"u8);
            writer.WriteRaw("result", answer.WholeResult());
            writer.WriteEndObject();
            await writer.FlushAsync();
        }

        writer.WriteEndArray();
    });

    private static async Task WriteTextAsync(Call call, IAsyncEnumerable<Answer> answers)
    {
        var terminal = call.Terminal;
        await foreach (var answer in answers)
        {
            var entry = answer.Entry;
            string After(DateTime time) => $"after {(time - entry.ReceivedAt).TotalMilliseconds:N1} ms";

            var repeats = entry.Repeats > 0 ? $", and {entry.Repeats} more times" : "";
            var unrepeatable = entry.Unrepeatable is { } note ? $" ({note})" : "";
            var published = entry.PublishedAt is { } time ? After(time) : "not confirmed yet";
            var place = $"{entry.Seq} of request {entry.SentRequestId}";
            if (!entry.IsMessage)
            {
                terminal.Line($"Event {place}: {entry.EventType}");
                terminal.Line($"  noticed    {IsoTime.Format(entry.ReceivedAt)}");
            }
            else
            {
                terminal.Line($"Message {place}: {entry.MessageType} -> {entry.EventType}");
                terminal.Line($"  received   {IsoTime.Format(entry.ReceivedAt)}{repeats}");
                terminal.Line($"  decoded    in {entry.DecodeMs:N1} ms");
                terminal.Line($"  computed   in {entry.ComputeMs:N1} ms{unrepeatable}");
            }

            terminal.Line($"  committed  {After(entry.CommittedAt)}");
            terminal.Line($"  published  {published}, as event {entry.EventId}");
            terminal.Line($"  trace      {entry.TraceParent ?? "none"}");
            foreach (var warning in answer.Payload.WarningList())
            {
                terminal.Line($"  warning    {warning.Path}: {warning.Message}");
            }

            terminal.Line("");
            TerminalView.Write(terminal.Text, answer.AsStep(), call.Get(ResultOptions.Top));
            terminal.Line("");
        }
    }
}
