using System.Text.Json;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace GridWorkers.Pipeline.Tests;

/// <summary>Workers in this process, on a clock that the test moves. It starts at noon.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly Folder files = new();
    private readonly List<WorkerHost> workers = [];

    public FakeTimeProvider Clock { get; } = new(QuarterHour.Noon);

    /// <summary>It has the settings of <c>serve</c>, and shares its store with the others of that name.</summary>
    public async Task<WorkerHost> StartAsync(string store = "shared", double? maxAge = null, double? maxGap = 5)
    {
        var options = new WorkerOptions
        {
            Database = files[$"{store}.db"],
            MaxAge = maxAge is { } age ? TimeSpan.FromSeconds(age) : null,
            MaxGap = maxGap is { } gap ? TimeSpan.FromSeconds(gap) : null,
        };
        var worker = new WorkerHost(options, NullLoggerFactory.Instance, Clock);
        workers.Add(worker);
        await worker.StartAsync();
        return worker;
    }

    public void MoveClockTo(double seconds) => Clock.SetUtcNow(QuarterHour.Noon.AddSeconds(seconds));

    public async ValueTask DisposeAsync()
    {
        foreach (var worker in workers)
        {
            await worker.DisposeAsync();
        }

        files.Dispose();
    }
}

internal static class Workers
{
    /// <summary>Sends each as <c>run</c> would, and gives the last answer.</summary>
    public static async Task<Answer> SendAsync(this WorkerHost worker, params string[] messages)
    {
        Answer? answer = null;
        foreach (var line in messages.Select(message => ExportedLine.Read(Json.Bytes(message))))
        {
            answer = await worker.Sender.AskAsync(line.Consumer, line.Body, line.Receipt);
        }

        return answer!;
    }

    public static JsonElement Member(this Answer answer, string name) =>
        JsonElement.Parse(answer.Event()).TryGetProperty(name, out var value) ? value : default;

    public static bool IsStale(this Answer answer) => answer.Member("stale").ValueKind == JsonValueKind.True;

    public static async Task<int> DifferencesAsync(this WorkerHost worker) =>
        await Verifier.VerifyAsync(worker.Store, new(), default).CountAsync(verdict => verdict.Difference is not null);

    public static async Task<List<Answer>> AnswersAsync(this WorkerHost worker, Selection selection) =>
        await worker.Store.ReadAsync(selection)
            .Select(async (entry, _, _) => await worker.Store.QueryAsync(session => session.AnswerAsync(entry)))
            .ToListAsync();
}
