using System.Text;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using RabbitMQ.Client;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>No ordinary mishap of the broker stops the books, and nothing that is stuck holds up the rest.</summary>
public sealed class BrokerMishapTests(SharedServers servers) : BrokerScenario(servers)
{
    private readonly SharedServers shared = servers;

    private string VirtualHost => new Uri(BrokerUrl).AbsolutePath[1..];

    [Fact]
    public async Task A_dropped_connection_and_a_refused_login_stop_neither_the_books_nor_a_solve()
    {
        await AddUserAsync("worker");
        var worker = await ServeAsync();
        await PublishAsync(EndlessClearing());
        await worker.SaysAsync("no-good");
        await shared.ControlBrokerAsync("change_password", "worker", "two");
        await shared.ControlBrokerAsync("close_all_user_connections", "worker", "test");
        await HealthSaysAsync("ready", "cannot consume: ACCESS_REFUSED");
        await HealthSaysAsync("live", "live");
        await shared.ControlBrokerAsync("change_password", "worker", "one");
        await PublishAsync(Snapshot(1));
        await EventAsync("s1");
        await HealthSaysAsync("ready", "ready");
        await Eventually.TrueAsync(async () => await Channel.MessageCountAsync("clearing-request") == 0);

        await Shell.TerminateAsync(worker.Process);
        await worker.EndAsync();
        Assert.Equal("feasible", Text(await EventAsync("endless"), "status"));
        Assert.Equal(0, await NumberAsync("SELECT sum(repeats) FROM journal"));
    }

    [Fact]
    public async Task Odd_properties_are_taken_and_a_book_keeps_the_order_of_delivery()
    {
        await ServeAsync();
        string[] types = ["application/json; charset=utf-8; charset=utf-8", ";", "é/\"", "text/plain; charset=none"];
        foreach (var (k, type) in types.Index())
        {
            var body = Encoding.UTF8.GetBytes(Position("odd", k + 1, 1));
            await Subscriber.PublishAsync("position-blocked", body, new() { ContentType = type });
            await EventAsync($"odd{k + 1}");
        }

        // One that is overtaken is skipped as stale.
        await PublishAsync(Snapshots(300));
        await Eventually.TrueAsync(() => Copies().Count == 300 + types.Length);
        Assert.Equal(300, await NumberAsync("SELECT count(*) FROM journal WHERE event_type = 'buckets-ready'"));
    }

    [Fact]
    public async Task A_full_subscriber_holds_up_nobody_and_gets_its_event_later()
    {
        await ServeAsync();
        var bounded = new Dictionary<string, object?> { ["x-max-length"] = 1, ["x-overflow"] = "reject-publish" };
        var full = (await Channel.QueueDeclareAsync(arguments: bounded)).QueueName;
        await Channel.QueueBindAsync(full, "buckets-ready", "");
        await Channel.QueueBindAsync(full, "clearing-completed", "");
        await PublishAsync(Snapshots(80));
        await Eventually.TrueAsync(() => Copies().Count == 80);
        await PublishAsync(File.ReadLines(Day).First());
        await Eventually.TrueAsync(() => Received.Any(each => Text(each, "type") == "borders-completed"));

        await Channel.QueuePurgeAsync(full);
        await Eventually.TrueAsync(async () => await NumberAsync("SELECT min(refusals) FROM outbox") == 2);
        Assert.Equal(1u, await Channel.MessageCountAsync(full));
        Assert.Equal(79, await NumberAsync("SELECT count(*) FROM outbox WHERE due_at > now() + interval '5 s'"));
        Assert.InRange(Copies().Values.Max(), 1, 2);
        Assert.Single(Received, each => Text(each, "type") == "borders-completed");
    }

    [Fact]
    public async Task Queues_that_are_gone_come_back_and_the_border_step_is_not_lost()
    {
        await ServeAsync("--only", "clearing");
        await Channel.QueueDeleteAsync("border-request");
        await PublishAsync(File.ReadLines(Day).First());
        await Eventually.TrueAsync(async () => await NumberAsync("SELECT count(published_at) FROM journal") == 1);
        Assert.Equal(1u, await Channel.MessageCountAsync("border-request"));

        foreach (var type in MessageTypes.Requests)
        {
            await Channel.ExchangeDeleteAsync(type);
            await Channel.QueueDeleteAsync(type);
        }

        // One that somebody declares with other settings must not keep the rest away.
        await Channel.QueueDeclareAsync("ranking-request", durable: true, exclusive: false, autoDelete: false);
        await shared.ControlBrokerAsync("close_all_connections", "-p", VirtualHost, "test");
        await SubscribeAsync();
        await HealthSaysAsync("ready", "ready");
        await PublishAsync(Snapshot(1));
        Assert.Equal(1u, await Channel.MessageCountAsync("orderbook-snapshot"));
    }

    [Fact]
    public async Task A_worker_that_is_let_in_and_may_not_consume_is_not_live()
    {
        await AddUserAsync("barred");
        await ServeAsync("--only", "ranking");
        await shared.ControlBrokerAsync("set_permissions", "-p", VirtualHost, "barred", ".*", ".*", "^$");
        await shared.ControlBrokerAsync("close_all_user_connections", "barred", "test");
        await HealthSaysAsync("live", "cannot consume, though the broker is up: The AMQP operation was interrupted");
    }

    [Fact]
    public async Task Other_books_pass_one_that_is_locked_and_what_cannot_be_stored_is_a_dead_letter()
    {
        await ServeAsync();
        await ExecuteAsync("ALTER TABLE journal ADD CHECK (request_id <> 'no')");
        await PublishAsync(Snapshot(0, "no"), Snapshot(0, "first"));
        await EventAsync("first");
        await Eventually.TrueAsync(async () => await Channel.MessageCountAsync("orderbook-snapshot-dead") == 1);
        var dead = await Channel.BasicGetAsync("orderbook-snapshot-dead", autoAck: true);
        Assert.Equal(Snapshot(0, "no"), Encoding.UTF8.GetString(dead!.Body.Span));

        await Store.TransactAsync(async session =>
        {
            await session.ExecuteAsync("SELECT 1 FROM books FOR UPDATE");
            await PublishAsync([.. Snapshots(100), Snapshot(1, "other").Replace("TEST", "OTHER")]);
            return await EventAsync("other");
        });
        await Eventually.TrueAsync(() => Copies().Count == 102);
        Assert.All(Received, each => Assert.Equal("buckets-ready", Text(each, "type")));
    }

    [Fact]
    public async Task A_suspect_does_not_wait_for_a_suspect_solve()
    {
        var worker = await ServeAsync();
        await PublishAsync(EndlessClearing());
        (await worker.SaysAsync("no-good")).Dispose();
        await PublishAsync(Snapshot(1));
        var held = await Channel.BasicGetAsync("orderbook-snapshot", autoAck: false);
        (string Type, string Body)[] suspects =
            [("clearing-request", EndlessClearing()), ("orderbook-snapshot", Snapshot(1))];
        foreach (var (type, body) in suspects)
        {
            var digest = Delivery.Digest(type, Encoding.UTF8.GetBytes(body));
            await Store.TransactAsync(session => session.SetAttemptsAsync(digest, 2));
        }

        await (await ServeAsync()).SaysAsync("no-good");
        await Channel.BasicRejectAsync(held!.DeliveryTag, requeue: true);
        Assert.Equal("buckets-ready", Text(await EventAsync("s1"), "type"));
    }

    [Fact]
    public async Task Amqps_needs_a_trusted_certificate_of_the_right_name()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only there does SSL_CERT_FILE say whom to trust.");
        using var front = new TlsFront(new Uri(BrokerUrl).Port);
        string UrlOf(string host) => $"amqps://{Servers.User}:{Servers.Password}@{host}:{front.Port}/{VirtualHost}";
        Settings["GRIDWORKERS_BROKER"] = UrlOf("127.0.0.1");
        Assert.Contains("certificate", (await Start("run", Day).EndAsync(1)).Errors);

        Settings["SSL_CERT_FILE"] = Here["trusted.pem"];
        File.WriteAllText(Here["trusted.pem"], front.CertificatePem);
        await ServeAsync();
        await PublishAsync(Snapshot(1));
        Assert.Equal("buckets-ready", Text(await EventAsync("s1"), "type"));

        Settings["GRIDWORKERS_BROKER"] = UrlOf("localhost");
        Assert.Contains("certificate", (await Start("run", Day).EndAsync(1)).Errors);
    }

    private async Task AddUserAsync(string name)
    {
        await shared.ControlBrokerAsync("add_user", name, "one");
        await shared.ControlBrokerAsync("set_permissions", "-p", VirtualHost, name, ".*", ".*", ".*");
        Settings["GRIDWORKERS_BROKER"] = $"amqp://{name}:one@127.0.0.1:{new Uri(BrokerUrl).Port}/{VirtualHost}";
    }
}
