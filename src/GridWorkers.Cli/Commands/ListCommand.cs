using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.OperatorConsole.Views;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Commands;

internal sealed class ListCommand : Verb
{
    private const int DefaultLimit = 20, PageSize = 500;

    private readonly Option<int?> limit = Flags.Count("--limit", $"How many to list. Default: {DefaultLimit}.");
    private readonly Option<bool> failed = Flags.Switch("--failed", "Only messages that failed.");
    private readonly Option<string> reason = Flags.Choice(
        "--reason", "Only skips for this reason, or a book's changes to this status.", [.. ListFilters.Reasons]);

    public ListCommand()
        : base(
            "list", "List recent requests, newest first.", "list", "list --failed --from 2h", "list --reason conflict")
    {
        reason.HelpName = "REASON";
        this.AddAll([limit, failed, reason, .. SelectionOptions.All]);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        var entries = call.HasStore() ? await ReadAsync(call) : [];
        if (call.Json)
        {
            call.Terminal.JsonObject(writer =>
            {
                writer.WriteStartArray("requests");
                foreach (var entry in entries)
                {
                    writer.WriteStartObject();
                    writer.WriteEntry(entry);
                    writer.WriteEndObject();
                }

                writer.WriteEndArray();
            });
            return ExitCode.Success;
        }

        var header = $"{"Received (UTC)",-20} {"Message",-19} {"Outcome",-19} {"Reason",-15} {"ms",9}  Request ID";
        call.Terminal.Line(entries.Count == 0 ? "No requests." : header);
        foreach (var entry in entries)
        {
            double? took = entry.IsMessage ? (entry.CommittedAt - entry.ReceivedAt).TotalMilliseconds : null;

            // Such an update was applied. It only had nothing to announce.
            var outcome = entry.Reason == SkipResult.NoChange ? "applied" : entry.EventType;
            call.Terminal.Line(
                $"{entry.ReceivedAt,-20:yyyy-MM-dd HH:mm:ss} {entry.MessageType,-19} {outcome,-19} "
                + $"{entry.Reason,-15} {took,9:N1}  {entry.SentRequestId}");
        }

        return ExitCode.Success;
    }

    private async Task<List<JournalEntry>> ReadAsync(Call call)
    {
        await using var store = await call.OpenStoreAsync();
        var eventType = call.Get(failed) ? MessageTypes.RequestFailed : null;
        var selection = SelectionOptions.Read(call) with { EventType = eventType, Reason = call.Get(reason) };
        var count = call.Get(limit) ?? DefaultLimit;
        return await store.QueryAsync(session =>
            selection.Reason is null ? session.NewestAsync(selection, count) : SearchAsync(session, selection, count));
    }

    // Only a search uses the index of reasons.
    private static async Task<List<JournalEntry>> SearchAsync(Session session, Selection selection, int count)
    {
        var entries = new List<JournalEntry>();
        for (long? before = BooksTable.Now; before is not null && entries.Count < count;)
        {
            var page = await session.SearchAsync(selection, before.Value, Math.Min(count - entries.Count, PageSize));
            entries.AddRange(page.Entries);
            before = page.Next;
        }

        return entries;
    }
}
