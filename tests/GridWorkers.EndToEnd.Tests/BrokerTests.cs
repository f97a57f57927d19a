using System.Text;
using System.Text.Json;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using RabbitMQ.Client;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Worker processes on RabbitMQ and PostgreSQL, and what goes wrong there.</summary>
public sealed class BrokerTests(SharedServers servers) : BrokerScenario(servers)
{
    [Fact]
    public async Task Killed_workers_repeats_and_reordering_lose_nothing()
    {
        var workers = new Queue<Gridworkers>(await Task.WhenAll(ServeAsync(), ServeAsync()));
        foreach (var batch in Shuffled(300).Chunk(80))
        {
            await PublishAsync(batch);
            workers.Dequeue().Dispose();
            workers.Enqueue(await ServeAsync());
        }

        await AssertOneOutcomeEachAsync();
    }

    [Fact]
    public async Task Order_books_pass_a_long_clearing_and_sigterm_stores_its_best_result()
    {
        var worker = await ServeAsync();
        await PublishAsync(EndlessClearing());
        await worker.SaysAsync("no-good");
        await PublishAsync(Snapshot(1));
        Assert.Equal("buckets-ready", Text(await EventAsync("s1"), "type"));
        Assert.Single(Received);
        await Shell.TerminateAsync(worker.Process);
        await worker.EndAsync();
        await ServeAsync();
        var cleared = await EventAsync("endless");
        Assert.Equal(("feasible", "9997.9"), (Text(cleared, "status"), Text(cleared, "welfare")));
    }

    [Fact]
    public async Task A_message_that_kills_its_worker_is_failed_and_its_queue_goes_on()
    {
        var worker = await ServeAsync();
        await PublishAsync(EndlessClearing(), File.ReadLines(Day).First());
        (await worker.SaysAsync("no-good")).Dispose();
        var digest = Delivery.Digest("clearing-request", Encoding.UTF8.GetBytes(EndlessClearing()));
        await Store.TransactAsync(session => session.SetAttemptsAsync(digest, CrashGuard.MaxDeaths - 1));

        (await (await ServeAsync()).SaysAsync("no-good")).Dispose();
        await ServeAsync();

        Assert.Equal("crashed", Text((await EventAsync("endless")).GetProperty("errors")[0], "code"));
        Assert.Equal("optimal", Text(await EventAsync("day-ahead"), "status"));
    }

    [Fact]
    public async Task Any_bytes_get_an_answer_in_the_publishers_trace()
    {
        const string Trace = "0af7651916cd43dd8448eb211c80319c";
        await ServeAsync();
        string[] bodies =
        [
            "",
            "\0\0",
            "[]",
            "{\"requestId\": \"nan\", \"version\": NaN}",
            $"\uFEFF{Position("p", 1, 1)}",
            Position("nul\0", 1, 1),
        ];
        foreach (var (k, body) in bodies.Index())
        {
            var properties = new BasicProperties
            {
                ContentType = new[] { null, "text/plain", "application/vnd.masstransit+json" }[k % 3],
                MessageId = "not a guid",
                Headers = new Dictionary<string, object?> { ["traceparent"] = $"00-{Trace}-b7ad6b7169203331-01" },
            };
            await Subscriber.PublishAsync("position-blocked", Encoding.UTF8.GetBytes(body), properties);
        }

        await Eventually.TrueAsync(() => Received.Count >= bodies.Length);
        Assert.Equal("request-failed", Text(await EventAsync("nan"), "type"));
        Assert.Equal("request-skipped", Text(await EventAsync("p1"), "type"));
        Assert.All(Traces, each => Assert.Contains(Trace, each));
    }

    [Fact]
    public async Task Stored_events_are_sent_again_as_they_were()
    {
        await ServeAsync();
        await PublishAsync(Snapshot(1));
        var first = await EventAsync("s1");
        Received.Clear();
        await RunAsync("replay", "--publish", "--speed", "10");
        Assert.Equal(first.GetRawText(), (await EventAsync("s1")).GetRawText());
    }

    [Fact]
    public async Task Events_are_routed_by_book_and_replayed_to_one_queue()
    {
        await ServeAsync();
        var queue = (await Channel.QueueDeclareAsync()).QueueName;
        await Channel.QueueBindAsync(queue, "gridworkers-events", "*.EPEX.DESK");
        await PublishAsync(Snapshot(1), new GeneratedDesk(1).Snapshot());
        await Task.WhenAll(EventAsync("s1"), EventAsync("s0"));
        await Eventually.TrueAsync(async () => await Channel.MessageCountAsync(queue) > 0);
        var live = (await Channel.BasicGetAsync(queue, autoAck: true))!;
        Assert.Equal("buckets-ready.EPEX.DESK", live.RoutingKey);
        Assert.DoesNotContain("gridworkers-replay", live.BasicProperties.Headers!.Keys);

        await RunAsync("replay", "--publish", "--request-id", "s1", "--queue", queue);
        var replayed = (await Channel.BasicGetAsync(queue, autoAck: true))!;
        Assert.Equal("s1", Text(JsonElement.Parse(replayed.Body.Span), "requestId"));
        Assert.Contains("gridworkers-replay", replayed.BasicProperties.Headers!.Keys);
        Assert.Equal(2, Received.Count);
        Assert.Contains("no queue", (await Start("replay", "--publish", "--queue", "absent").EndAsync(1)).Errors);
    }

    [Fact]
    public async Task The_python_samples_publish_and_subscribe()
    {
        Assert.SkipUnless(Directory.Exists("/usr/lib/python3/dist-packages/pika"), "Needs Debian's python3-pika.");
        await ServeAsync();
        var listener = await StartProgram("/usr/bin/python3", Folder.Sample("subscribe.py"), "sample")
            .SaysAsync("Waiting");
        await StartProgram("/usr/bin/python3", Folder.Sample("publish.py"), Day).EndAsync();
        Assert.Contains("clearing-completed \"day-ahead\"", (await listener.SaysAsync("borders-completed")).Output);
    }
}
