using System.Text.Json;
using GridWorkers.TestServers;

[assembly: AssemblyFixture(typeof(SharedServers))]

// More than the cores, since these tests often wait for a timeout.
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]

namespace GridWorkers.EndToEnd.Tests;

/// <summary>A user with an empty folder, who runs the real command.</summary>
public abstract class Scenario : IAsyncLifetime
{
    private readonly List<Gridworkers> runs = [];

    protected static string Day => Folder.Sample("trading-day.jsonl");

    protected Dictionary<string, string> Settings { get; } = [];

    private protected Folder Here { get; } = new();

    public virtual ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public virtual ValueTask DisposeAsync()
    {
        runs.ForEach(run => run.Dispose());
        Here.Dispose();
        GC.SuppressFinalize(this);
        return ValueTask.CompletedTask;
    }

    protected static void RequireServers() =>
        Assert.SkipWhen(Servers.WhyUnavailable is not null && !Servers.AreRequired, Servers.WhyUnavailable ?? "");

    protected static string Text(JsonElement json, string name) => json.GetProperty(name).ToString();

    protected Gridworkers Start(params string[] arguments) => StartProgram(null, arguments);

    protected Gridworkers StartProgram(string? program, params string[] arguments)
    {
        runs.Add(new(Here.Path, Settings, arguments, program));
        return runs[^1];
    }

    protected Task<Gridworkers> RunAsync(params string[] arguments) => Start(arguments).EndAsync();

    protected async Task<JsonElement> JsonAsync(params string[] arguments) =>
        (await RunAsync([.. arguments, "--json"])).Json.Single();
}
