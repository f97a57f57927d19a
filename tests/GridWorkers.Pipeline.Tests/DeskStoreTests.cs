using System.Text.Json;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace GridWorkers.Pipeline.Tests;

/// <summary>A book's state lives in the store, so it must not matter which worker takes which message.</summary>
public sealed class DeskStoreTests : Embedded
{
    [Fact]
    public async Task Workers_that_take_turns_give_the_events_of_one_alone()
    {
        var day = new GeneratedDesk(1).Day(1_500);
        var alone = await Task.WhenAll(day.Select(message => AskAsync(Json.Bytes(message))));

        await using var first = await StartAsync();
        await using var second = await StartAsync();
        foreach (var (index, message) in day.Index())
        {
            await using var newcomer = index % 211 == 0 ? await StartAsync() : null;
            var answer = await (newcomer ?? (index % 7 < 3 ? first : second)).SendAsync(message);
            Assert.Equal(alone[index].Payload.Result, answer.Payload.Result);
        }

        Assert.NotEqual(0, await CountAsync(first.Store, "checkpoints WHERE snapshot IS NOT NULL"));
        Assert.Equal(0, await first.DifferencesAsync());
    }

    [Fact]
    public async Task A_replay_agrees_on_what_the_clock_decided()
    {
        var desk = new GeneratedDesk(2);
        await using var worker = await StartAsync(TimeSpan.FromSeconds(30));
        Assert.Equal("too-old", Reason(await worker.SendAsync(desk.Snapshot())));
        Assert.Equal("too-old", Reason(await worker.SendAsync(desk.Update())));
        Assert.Equal("request-failed", (await worker.SendAsync(Dated(desk.Update(), 2))).Entry.EventType);
        Assert.True(EventOf(await worker.SendAsync(GeneratedDesk.Request("r"))).GetProperty("stale").GetBoolean());

        // The first failure stands, and sends nothing new.
        var step = worker.Get<MessageStep>();
        var again = await SecondRuns.RunAsync(worker.Store, step, new(), TimeProvider.System, default).SingleAsync();
        Assert.Equal((3, 4), (again.Entry.Seq, await CountAsync(worker.Store, "journal WHERE digest IS NOT NULL")));

        await using var newcomer = await StartAsync(TimeSpan.FromHours(1));
        var fresh = Dated(desk.Update().Replace("\"sequence\":3", "\"sequence\":2"), 0);
        Assert.Equal("buckets-ready", (await newcomer.SendAsync(fresh)).Entry.EventType);
        Assert.Equal(0, await worker.DifferencesAsync());
    }

    [Fact]
    public async Task A_store_turns_earlier_releases_away_only_once_they_would_misread_it()
    {
        var desk = new GeneratedDesk(3);
        await AskAsync(Json.Bytes(desk.Snapshot()));
        Assert.Equal(0, await CountAsync(Host.Store, "schema_versions WHERE version > 2"));
        await AskAsync(Json.Bytes(desk.Update()));
        Assert.Equal(1, await CountAsync(Host.Store, "schema_versions WHERE version > 2"));
        await Host.SendAsync(QuarterHour.Snapshot(0, 0), QuarterHour.Heartbeat(1, 2));
        Assert.Equal(0, await CountAsync(Host.Store, "schema_versions WHERE version > 3"));
        await Host.SendAsync(QuarterHour.Heartbeat(2, 1));
        Assert.Equal(1, await CountAsync(Host.Store, "schema_versions WHERE version = 6"));
    }

    [Theory]
    [InlineData("EPEX", "TTG", 1, "buckets-ready.EPEX.TTG")]
    [InlineData("a.b", "*#%", 1, "buckets-ready.a%2Eb.%2A%23%25")]
    [InlineData("EPEX", "ü", 200, "buckets-ready")]
    public void A_routing_key_names_its_book_and_no_other(string exchange, string area, int repeats, string key) =>
        Assert.Equal(key, RoutingKeys.Of("buckets-ready", exchange, string.Concat(Enumerable.Repeat(area, repeats))));

    private static string Dated(string update, int hoursAhead) => update.Replace(
        JsonElement.Parse(update).GetProperty("updateTime").GetString()!, $"{DateTime.UtcNow.AddHours(hoursAhead):O}");

    private static string? Reason(Answer answer) => EventOf(answer).GetProperty("reason").GetString();

    private static Task<long> CountAsync(Store store, string rows) =>
        store.QueryAsync(session => session.FirstOrDefaultAsync<long>($"SELECT count(*) FROM {rows}"));

    private async Task<WorkerHost> StartAsync(TimeSpan? maxAge = null)
    {
        var options = new WorkerOptions { Database = Files["shared.db"], MaxAge = maxAge };
        var worker = new WorkerHost(options, NullLoggerFactory.Instance);
        await worker.StartAsync();
        return worker;
    }
}
