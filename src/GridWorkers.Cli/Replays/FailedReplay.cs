using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Output;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Reports;

namespace GridWorkers.Cli.Replays;

/// <summary><c>replay --failed</c>.</summary>
internal static class FailedReplay
{
    public static Task<ExitCode> RunAsync(Call call, Selection selection) => call.WithWorkersAsync(async host =>
    {
        var progress = new ProgressLine(call.Terminal, "Replayed");
        var sender = host.Sender;
        var mended = 0L;
        var step = host.Get<MessageStep>();
        await foreach (var answer in SecondRuns.RunAsync(host.Store, step, selection, TimeProvider.System, call.Stop))
        {
            progress.Advance();
            mended += answer.Entry.EventType == MessageTypes.RequestFailed ? 0 : 1;
            var summary = TerminalView.OneLine(answer.AsStep());
            var line = $"{answer.Entry.SentRequestId,-20} {answer.Entry.EventType,-19} {summary}";
            (call.Json ? call.Terminal.Note : (Action<string>)call.Terminal.Line)(line);
            if (host.Bus.Broker is null)
            {
                await sender.FollowUpAsync(answer);
            }
        }

        if (call.Json)
        {
            call.Terminal.JsonObject(writer =>
            {
                writer.WriteNumber("replayed", progress.Count);
                writer.WriteNumber("succeeded", mended);
                writer.WriteNumber("failed", progress.Count - mended);
            });
        }
        else
        {
            call.Terminal.Line(
                $"{progress.Count:N0} replayed, {mended:N0} succeeded, {progress.Count - mended:N0} failed again.");
        }

        return mended == progress.Count ? ExitCode.Success : ExitCode.Failure;
    });
}
