using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Output;
using GridWorkers.Cli.Parsing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Commands;

internal sealed class PruneCommand : Verb
{
    private readonly Option<DateTimeOffset?> before = Flags.Moment(
        "--before", "Delete messages received before this time, date or age.");

    public PruneCommand()
        : base("prune", "Free space, keeping what current books and later replays need.", "prune --before 30d")
    {
        before.Required = true;
        Add(before);
    }

    public override async Task<ExitCode> RunAsync(Call call)
    {
        try
        {
            return await PruneAsync(call);
        }
        catch (Exception exception) when (FullDisk.Caused(exception))
        {
            throw FullDisk.Advice(call.Settings.Database, exception);
        }
    }

    private async Task<ExitCode> PruneAsync(Call call)
    {
        await using var store = await call.OpenStoreAsync();
        var progress = new ProgressLine(call.Terminal, "Deleted");
        var (deleted, kept) = await store.PruneAsync(call.Get(before)!.Value, count =>
        {
            progress.Report(count);
            call.Stop.ThrowIfCancellationRequested();
        });
        if (call.Json)
        {
            call.Terminal.JsonObject(writer =>
            {
                writer.WriteNumber("deleted", deleted);
                writer.WriteNumber("kept", kept);
            });
        }
        else
        {
            call.Terminal.Line(
                $"Deleted {deleted:N0} messages. "
                + $"Kept {kept:N0} older ones that a book's state or an unsent event needs.");
        }

        return ExitCode.Success;
    }
}
