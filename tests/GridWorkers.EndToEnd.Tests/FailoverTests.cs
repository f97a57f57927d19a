using System.Text.Json;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging.Abstractions;
using RabbitMQ.Client;
using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Which worker has a book, and what happens when that worker or its links fall sick.</summary>
public sealed class FailoverTests(SharedServers servers) : BrokerScenario(servers)
{
    private const string Leads = "Taking order books", StandsBy = "This one stands by";

    [Fact]
    public async Task One_worker_keeps_the_books_until_it_stops()
    {
        var leader = await ServeBooksAsync(Leads);
        var standby = await ServeBooksAsync(StandsBy);
        await AskAsync([Snapshot(0, 0), .. Enumerable.Range(1, 50).Select(number => Offer(number, 1, number))]);
        Assert.DoesNotContain(" gave ", standby.Errors);

        await Shell.TerminateAsync(leader.Process);

        Assert.Equal("51", Text(await AskAsync(Removal(51, 2), Request()), "sequence"));
    }

    [Fact]
    public async Task Two_workers_each_take_the_books_that_they_name_and_a_third_the_rest()
    {
        string[] areas = ["TTG", "DE.1", "REST"];
        var workers = await Task.WhenAll(
            ServeBooksAsync(Leads, "--books", "EPEX/TTG"),
            ServeBooksAsync(Leads, "--books", "EPEX/DE.1"),
            ServeBooksAsync(Leads));

        foreach (var (area, worker) in areas.Zip(workers))
        {
            foreach (var message in new[] { Snapshot(0, 0), Removal(1, 1), Claim(1) })
            {
                var key = $"{TypeOf(message)}.EPEX.{area.Replace(".", "%2E")}";
                var body = Json.Bytes(message.Replace("TTG", area));
                await Channel.BasicPublishAsync("gridworkers-books", key, true, new BasicProperties(), body);
                Assert.StartsWith("buckets-", Text(await EventAsync(IdOf(message)), "type"));
                await worker.SaysAsync(IdOf(message));
            }
        }

        // The released exchanges still reach such a book, through the worker of the rest.
        Assert.Equal("4", Text(await AskAsync(Offer(2, 2, 60)), "revision"));
        await Eventually.TrueAsync(async () => await NumberAsync(
            "SELECT count(*) FROM queue_depths WHERE depths LIKE '%orderbook.EPEX.DE_2E1%orderbook.EPEX.TTG%'") == 1);
    }

    [Theory]
    [InlineData("GRIDWORKERS_DATABASE")]
    [InlineData("GRIDWORKERS_BROKER")]
    public async Task A_standby_takes_over_from_a_worker_whose_link_is_silent(string setting)
    {
        var direct = Settings[setting];
        using var link = new Relay(new Uri(direct).Port);
        Settings[setting] = link.Reroute(direct);
        await ServeBooksAsync(Leads);
        Settings[setting] = direct;
        var standby = await ServeBooksAsync(StandsBy);
        await AskAsync(Snapshot(0, 0));

        link.IsSilent = true;
        var update = Removal(1, 1);

        Assert.Equal("buckets-changed", Text(await AskAsync(update), "type"));
        await standby.SaysAsync(IdOf(update));
    }

    [Fact]
    public async Task A_worker_leaves_connections_that_a_firewall_forgot()
    {
        using var link = new Relay(new Uri(Settings["GRIDWORKERS_DATABASE"]).Port);
        Settings["GRIDWORKERS_DATABASE"] = link.Reroute(Settings["GRIDWORKERS_DATABASE"]);
        await ServeBooksAsync(Leads);
        await AskAsync(Snapshot(0, 0));

        link.SilenceOpenConnections();

        Assert.Equal("buckets-changed", Text(await AskAsync(Removal(1, 1)), "type"));
    }

    [Fact]
    public async Task On_a_full_disk_a_worker_hands_back_and_names_the_database_and_nothing_counts_as_a_crash()
    {
        var worker = await ServeAsync("--only", "orderbooks,ranking");
        await ExecuteAsync(
            """
            CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
            CREATE TRIGGER no_space BEFORE INSERT ON payloads FOR EACH ROW EXECUTE FUNCTION no_space()
            """);
        string[] messages = [Snapshot(0, 0), File.ReadLines(Day).First(line => line.Contains("ranking-request"))];

        await PublishAsync(messages);
        Assert.Contains("(PostgreSQL at 127.0.0.1", await HealthSaysAsync("ready", "cannot commit: 53100"));
        await worker.SaysAsync("leaves its messages to others");
        foreach (var message in messages)
        {
            await Eventually.TrueAsync(async () => await Channel.MessageCountAsync(TypeOf(message)) == 1);
        }

        await ExecuteAsync("DROP TRIGGER no_space ON payloads");
        Assert.Equal("buckets-ready", Text(await EventAsync(IdOf(messages[0])), "type"));
        Assert.Equal("ranking-completed", Text(await EventAsync(IdOf(messages[1])), "type"));
        await HealthSaysAsync("ready", "ready");
    }

    [Fact]
    public async Task A_lone_update_takes_two_round_trips()
    {
        await (await Store.OpenAsync(Settings["GRIDWORKERS_DATABASE"])).DisposeAsync();
        using var link = new Relay(new Uri(Settings["GRIDWORKERS_DATABASE"]).Port);
        var database = link.Reroute(Settings["GRIDWORKERS_DATABASE"]);
        await using var worker = new WorkerHost(new() { Database = database }, NullLoggerFactory.Instance);
        var counts = new List<int>();

        // Unstarted, it has no chores that would use the link too.
        var updates = Enumerable.Range(1, 6).Select(number => Offer(number, 1, number));
        foreach (var message in updates.Prepend(Snapshot(0, 0)))
        {
            var before = link.RoundTrips;
            await HandleAsync(worker, message);
            counts.Add(link.RoundTrips - before);
        }

        Assert.Equal([2, 2, 2], counts[^3..]);
    }

    [Fact]
    public async Task A_worker_whose_clock_is_off_is_not_ready_and_leases_by_the_database_s()
    {
        var options = new WorkerOptions { Database = Settings["GRIDWORKERS_DATABASE"] };
        await using var worker = new WorkerHost(options, NullLoggerFactory.Instance, new SlowClock());
        await worker.StartAsync();
        await ExecuteAsync(
            """
            CREATE TABLE leases (seconds float8);
            CREATE RULE note AS ON INSERT TO outbox
                DO ALSO INSERT INTO leases VALUES (extract(epoch FROM new.due_at - now()))
            """);

        await HandleAsync(worker, Snapshot(0, 0));

        var report = await worker.Get<HealthCheckService>().CheckHealthAsync();
        Assert.Contains("clock is 3600 s behind the database's", report.Entries["ready"].Description);
        Assert.InRange(await NumberAsync("SELECT CAST(seconds AS bigint) FROM leases"), 4, 600);
    }

    [Fact]
    public async Task Dead_letters_of_an_earlier_release_are_taken_as_they_are_and_new_ones_have_no_low_limit()
    {
        Dictionary<string, object?> released = new() { ["x-queue-type"] = "quorum" };
        await Channel.QueueDeclareAsync("position-blocked-dead", true, false, false, released);

        await ServeBooksAsync(Leads);

        released["x-delivery-limit"] = 1_000_000;
        var declared = await Channel.QueueDeclareAsync("orderbook-update-dead", true, false, false, released);
        Assert.Equal(0u, declared.MessageCount);
    }

    private static Task<Answer> HandleAsync(WorkerHost worker, string message)
    {
        var line = ExportedLine.Read(Json.Bytes(message));
        return worker.Get<MessageStep>().HandleAsync(line.Consumer, new(line.Body));
    }

    private async Task<Gridworkers> ServeBooksAsync(string role, params string[] flags) =>
        await (await Start(["serve", "--only", "orderbooks", .. flags]).SaysAsync(role)).SaysAsync("Serving");

    /// <summary>Sends each once the one before is answered, and gives the last event.</summary>
    private async Task<JsonElement> AskAsync(params string[] messages)
    {
        foreach (var message in messages)
        {
            await PublishAsync(message);
            await EventAsync(IdOf(message));
        }

        return await EventAsync(IdOf(messages[^1]));
    }

    private sealed class SlowClock : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddHours(-1);
    }
}
