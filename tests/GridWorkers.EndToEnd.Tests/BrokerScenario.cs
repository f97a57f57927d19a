using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using RabbitMQ.Client;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>A user with a database and a broker, who starts workers, publishes requests and gets every event.</summary>
public abstract class BrokerScenario(IServers servers) : Scenario
{
    private static readonly HttpClient Probe = new(new SocketsHttpHandler { UseProxy = false });

    private readonly HashSet<string> sent = [];
    private Subscriber? subscriber;
    private Store? store;
    private int healthPort;

    /// <summary>The events that answer requests, copies included. A book's status answers none.</summary>
    protected ConcurrentQueue<JsonElement> Received { get; } = new();

    /// <summary>The <c>traceparent</c> of each.</summary>
    protected ConcurrentQueue<string?> Traces { get; } = new();

    /// <summary>The test's own way to the broker, whatever the settings of its workers are.</summary>
    protected string BrokerUrl { get; private set; } = "";

    protected Subscriber Subscriber => subscriber!;

    protected IChannel Channel => Subscriber.Channel;

    private protected Store Store => store!;

    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        var addresses = await Task.WhenAll(servers.NewDatabaseAsync(), servers.EmptyBrokerAsync());
        Settings["GRIDWORKERS_DATABASE"] = addresses[0];
        Settings["GRIDWORKERS_BROKER"] = BrokerUrl = addresses[1];
        store = Store.At(addresses[0]);
        await SubscribeAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        await (subscriber?.DisposeAsync() ?? default);
        await (store?.DisposeAsync() ?? default);
        GC.SuppressFinalize(this);
    }

    protected static string TypeOf(string message) => Text(JsonElement.Parse(message), "type");

    protected static string IdOf(string message) => Text(JsonElement.Parse(message), "requestId");

    protected Gridworkers StartWorker(params string[] flags)
    {
        healthPort = Servers.FreePort();
        return Start(["serve", "--health", $"{healthPort}", .. flags]);
    }

    protected Task<Gridworkers> ServeAsync(params string[] flags) => StartWorker(flags).SaysAsync("Serving");

    protected async Task SubscribeAsync()
    {
        await (subscriber?.DisposeAsync() ?? default);
        subscriber = await Subscriber.ConnectAsync(BrokerUrl, Receive);
    }

    /// <summary>In order, but with no wait for each confirm, so that a worker gets them in a burst.</summary>
    protected Task PublishAsync(params string[] messages)
    {
        sent.UnionWith(messages.Select(IdOf));
        return Task.WhenAll(
            messages.Select(message => Subscriber.PublishAsync(TypeOf(message), Encoding.UTF8.GetBytes(message))));
    }

    protected async Task<JsonElement> EventAsync(string requestId)
    {
        await Eventually.TrueAsync(() => Received.Any(each => Text(each, "requestId") == requestId), requestId);
        return Received.First(each => Text(each, "requestId") == requestId);
    }

    /// <summary>How often each event came.</summary>
    protected Dictionary<string, int> Copies() => Received.CountBy(each => Text(each, "eventId")).ToDictionary();

    protected Task<long> NumberAsync(string sql) => Store.QueryAsync(session => session.FirstOrDefaultAsync<long>(sql));

    protected Task ExecuteAsync(string sql) => Store.QueryAsync(session => session.ExecuteAsync(sql));

    /// <summary>Waits until a probe of the newest worker gives a text with this start, and returns it.</summary>
    protected async Task<string> HealthSaysAsync(string probe, string start)
    {
        var text = "";
        await Eventually.TrueAsync(
            async () =>
            {
                using var reply = await Probe.GetAsync($"http://127.0.0.1:{healthPort}/{probe}");
                text = await reply.Content.ReadAsStringAsync();
                var status = start == probe ? HttpStatusCode.OK : HttpStatusCode.ServiceUnavailable;
                return reply.StatusCode == status && text.StartsWith(start, StringComparison.Ordinal);
            },
            start);
        return text;
    }

    /// <summary>For a test that has published all of <see cref="Messages.Shuffled"/>, and nothing else.</summary>
    protected async Task AssertOneOutcomeEachAsync()
    {
        await Eventually.TrueAsync(() => sent.IsSubsetOf(Received.Select(each => Text(each, "requestId"))));
        var events = Received.DistinctBy(each => each.GetRawText()).ToList();
        var ready = events
            .Where(each => Text(each, "type") == "buckets-ready")
            .OrderBy(each => each.GetProperty("revision").GetInt32())
            .ToList();
        Assert.Equal(sent.Count, events.Count);
        Assert.DoesNotContain(events, each => Text(each, "type") == "request-failed");
        Assert.Equal(Enumerable.Range(1, ready.Count), ready.Select(each => each.GetProperty("revision").GetInt32()));
        Assert.Equal((6, "2025-08-04T12:04:58Z"), (Messages.Blocked(ready[^1]), Text(ready[^1], "snapshotTime")));
        Assert.Equal("0", Text(await JsonAsync("replay", "--verify"), "different"));
    }

    private void Receive(byte[] body, string? trace)
    {
        var received = JsonElement.Parse(body);
        if (Text(received, "type") != "book-status")
        {
            Traces.Enqueue(trace);
            Received.Enqueue(received);
        }
    }
}
