using System.Text;
using System.Text.Json;
using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>How the console comes to know RabbitMQ's queues.</summary>
public sealed class QueueDepthTests(SharedServers servers) : ConsoleScenario
{
    private const string BrokerVariable = "GRIDWORKERS_BROKER", Snapshots = "orderbook-snapshot";

    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        Settings["GRIDWORKERS_DATABASE"] = await servers.NewDatabaseAsync();
        Settings[BrokerVariable] = await servers.EmptyBrokerAsync();
    }

    [Fact]
    public async Task With_no_worker_the_console_asks_the_broker()
    {
        await OpenConsoleAsync();
        await Eventually.TrueAsync(async () => Text(await QueuesAsync(), "source") == "broker");
        Assert.Empty(Each((await QueuesAsync()).GetProperty("depths"), "name"));
        await Shell.TerminateAsync((await Start("serve").SaysAsync("Serving")).Process);

        await PublishAsync(Snapshot(1), Snapshot(2));

        await ShowsAsync(Snapshots, messages: 2, consumers: 0);
        await ShowsAsync($"{Snapshots}-dead", messages: 0, consumers: 0);
        Start("serve");
        await ShowsAsync(Snapshots, messages: 0, consumers: 1);
    }

    [Fact]
    public async Task A_console_that_cannot_ask_says_why_and_shows_what_the_workers_recorded()
    {
        await Start("serve", "--only", "clearing").SaysAsync("Serving");
        await PublishAsync(Snapshot(1));
        Settings[BrokerVariable] = Settings[BrokerVariable].Replace(Servers.Password, "a-wrong-password");

        await OpenConsoleAsync();

        await ShowsAsync(Snapshots, messages: 1, consumers: 0);
        await ShowsAsync("clearing-request", messages: 0, consumers: 1);
        var queues = await QueuesAsync();
        Assert.Equal("workers", Text(queues, "source"));
        Assert.Contains("cannot be asked", Text(queues, "brokerError"));
        Assert.DoesNotContain("a-wrong-password", queues.ToString());
    }

    private async Task<JsonElement> QueuesAsync() => (await GetAsync("api/status")).GetProperty("queues");

    private Task ShowsAsync(string queue, int messages, int consumers) => Eventually.TrueAsync(
        async () => (await QueuesAsync()).GetProperty("depths").EnumerateArray().Any(each =>
            (Text(each, "name"), Text(each, "messages"), Text(each, "consumers"))
            == (queue, $"{messages}", $"{consumers}")),
        $"{queue} has {messages} messages and {consumers} consumers");

    private async Task PublishAsync(params string[] snapshots)
    {
        await using var publisher = await Subscriber.ConnectAsync(Settings[BrokerVariable], (_, _) => { });
        foreach (var snapshot in snapshots)
        {
            await publisher.PublishAsync(Snapshots, Encoding.UTF8.GetBytes(snapshot));
        }
    }
}
