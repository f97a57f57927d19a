using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>What befalls a whole server. These tests have servers of their own, and take turns on them.</summary>
public sealed class ServerOutageTests(Servers servers) : BrokerScenario(servers), IClassFixture<Servers>
{
    private readonly Servers own = servers;

    [Fact]
    public async Task Outages_of_the_database_and_the_broker_fail_nothing()
    {
        var worker = await ServeAsync();
        var batches = Shuffled(300).Chunk(120).ToList();
        await PublishAsync(batches[0]);
        await own.StopDatabaseAsync();
        await PublishAsync(batches[1]);
        await worker.SaysAsync("Waiting for PostgreSQL");

        // The messages in hand now commit with no broker to take their events.
        await own.StopBrokerAsync();
        await own.StartDatabaseAsync();
        await own.StartBrokerAsync();
        await SubscribeAsync();
        await PublishAsync(batches[2]);
        await AssertOneOutcomeEachAsync();
    }

    [Fact]
    public async Task A_worker_waits_for_servers_that_are_not_up_and_says_so()
    {
        await Task.WhenAll(own.StopDatabaseAsync(), own.StopBrokerAsync());
        var worker = await StartWorker().SaysAsync("Waiting for PostgreSQL");
        await HealthSaysAsync("live", "live");
        await HealthSaysAsync("ready", "starting");
        await own.StartDatabaseAsync();
        await worker.SaysAsync("Waiting for RabbitMQ");
        await own.StartBrokerAsync();
        await HealthSaysAsync("ready", "ready");
        Assert.Equal(11, (await RunAsync("run", Day, "--json")).Json.Count);
        Assert.DoesNotContain(Servers.Password, worker.Errors);
    }

    [Fact]
    public async Task During_a_memory_alarm_the_backlog_is_stored_and_its_events_follow()
    {
        (await ServeAsync()).Dispose();
        await PublishAsync(Snapshots(200));
        await own.ControlBrokerAsync("set_vm_memory_high_watermark", "absolute", "1MB");
        try
        {
            await ServeAsync();
            await Eventually.TrueAsync(async () => await NumberAsync("SELECT count(*) FROM journal") == 200);
            await HealthSaysAsync("ready", "cannot publish: The broker blocks publishers");
        }
        finally
        {
            await own.ControlBrokerAsync("set_vm_memory_high_watermark", "0.4");
        }

        await Eventually.TrueAsync(() => Copies().Count == 200);
        await HealthSaysAsync("ready", "ready");
    }
}
