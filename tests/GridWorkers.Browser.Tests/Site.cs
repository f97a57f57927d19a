using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using GridWorkers.TestServers;

namespace GridWorkers.Browser.Tests;

/// <summary>The real command's console on loopback, over a store of its own.</summary>
internal sealed class Site : IDisposable
{
    private static readonly Dictionary<string, string> NoSettings = [];

    private readonly Folder folder = new();
    private readonly int port = Servers.FreePort();
    private Gridworkers? console;

    public string Url => $"http://127.0.0.1:{port}/";

    /// <summary>Sends messages through the workers of another process, as a console's store gets them.</summary>
    public async Task RunAsync(IEnumerable<string> messages, int exitCode = 0)
    {
        var file = folder.Write("messages.jsonl", string.Join('\n', messages));
        using var run = new Gridworkers(folder.Path, NoSettings, ["run", file]);
        await run.EndAsync(exitCode);
    }

    /// <summary>Moves the minute after which books fall silent, so that no test waits for it or is overtaken.</summary>
    /// <param name="silentArea">The book that is silent already. The others never will be.</param>
    public async Task FixSilenceAsync(string? silentArea = null)
    {
        await using var store = Store.At(folder["gridworkers.db"]);
        await store.TransactAsync(session => session.ExecuteAsync(
            "UPDATE books SET silent_at = CASE WHEN delivery_area = @silentArea THEN @now ELSE @never END",
            new { silentArea, now = DateTime.UtcNow, never = DateTime.UtcNow.AddYears(1) }));
    }

    /// <summary>Stands in for the workers on a broker, which these tests do not have.</summary>
    public async Task RecordQueuesAsync(params QueueDepth[] queues)
    {
        await using var store = Store.At(folder["gridworkers.db"]);
        await store.TransactAsync(async session =>
        {
            await session.RecordQueuesAsync([.. queues]);

            // It must stay current however slow the test is.
            return await session.ExecuteAsync(
                "UPDATE queue_depths SET measured_at = @later", new { later = DateTime.UtcNow.AddHours(1) });
        });
    }

    /// <param name="command"><c>console</c> needs a store, and <c>serve</c> makes one.</param>
    public async Task StartAsync(string command = "console", params string[] flags)
    {
        console = new Gridworkers(folder.Path, NoSettings, [command, "--http", $"127.0.0.1:{port}", .. flags]);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await Eventually.TrueAsync(() => IsReadyAsync(client));
    }

    public void Stop()
    {
        console?.Dispose();
        console = null;
    }

    public void Dispose()
    {
        Stop();
        folder.Dispose();
    }

    private async Task<bool> IsReadyAsync(HttpClient client)
    {
        Assert.False(console!.Process.HasExited, console.Errors);
        try
        {
            using var response = await client.GetAsync(new Uri($"{Url}ready"));
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
