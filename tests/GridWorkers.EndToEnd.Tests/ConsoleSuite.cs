using System.Data.Common;
using System.IO.Compression;
using System.Net;
using System.Text.Json;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>What an operator sees, on every store.</summary>
public abstract class ConsoleSuite : ConsoleScenario
{
    private const string Book = "api/books/EPEX/TEST";

    [Fact]
    public async Task A_book_is_shown_as_its_events_showed_it_until_that_is_pruned()
    {
        var sent = await SendAsync(Snapshot(1), Position("p", 1, 3), Snapshot(5), Position("q", 1, 2), Snapshot(9));
        await OpenConsoleAsync();
        foreach (var ready in sent.Json)
        {
            var shown = await GetAsync($"{Book}?revision={Text(ready, "revision")}");
            Assert.Equal(Text(ready, "assets"), Text(shown, "assets"));
            Assert.Equal(Text(ready, "requestId"), Text(shown.GetProperty("message"), "requestId"));
        }

        Assert.Equal("4", Text(await GetAsync($"{Book}?at=2025-08-04T12:00:08Z"), "revision"));
        await GetAsync($"{Book}?at=2025-08-04T12:00:00Z", HttpStatusCode.NotFound);
        await GetAsync($"{Book}?revision=6", HttpStatusCode.NotFound);
        await GetAsync($"{Book}?revision=x", HttpStatusCode.BadRequest);
        await GetAsync($"{Book}?asset=b", HttpStatusCode.NotFound);
        Assert.Equal(5, Blocked(await GetAsync($"{Book}?asset=a")));
        var depth = (await GetAsync($"{Book}/depth")).GetProperty("buy");
        Assert.Equal(["p", "p", "p", "q", "q", ""], Each(depth, "positionId")[..6]);
        Assert.Equal(["2"], Each(await GetAsync("api/books"), "positions"));

        await RunAsync("release", "EPEX/TEST", "p");
        await RunAsync("prune", "--before", "2999-01-01");
        var now = await JsonAsync("book", "EPEX/TEST");
        Assert.Equal(["q"], Each(now.GetProperty("positions"), "positionId"));
        Assert.Equal((2, "6"), (Blocked(now), Text(now, "firstRevision")));
        Assert.Contains("was pruned", Text(await GetAsync($"{Book}?revision=5", HttpStatusCode.Gone), "detail"));
        await GetAsync($"{Book}?at=2025-08-04T12:00:08Z", HttpStatusCode.Gone);
    }

    [Fact]
    public async Task Requests_are_filtered_paged_and_followed_and_failures_name_their_replay()
    {
        const string Odd = "a/b%2F it's";
        var bad = JsonSerializer.Serialize(new { type = "ranking-request", requestId = Odd });
        await SendAsync(1, Snapshot(2), Position("p", 1, 3), Snapshot(1), bad);
        await OpenConsoleAsync();
        Assert.Equal(["s1", "p1", "s2"], await PagesAsync("book=EPEX/TEST&from=2025-01-01&to=2999-01-01"));
        Assert.Equal(["s1", "s2"], await PagesAsync("type=orderbook-snapshot"));
        Assert.Equal([Odd], await PagesAsync("failed=true"));
        Assert.Empty(await PagesAsync("to=2025-01-01"));
        var step = (await GetAsync($"api/requests/{Uri.EscapeDataString(Odd)}")).GetProperty("steps")[0];
        foreach (var shown in (await JsonAsync("show", Odd)).GetProperty("steps")[0].EnumerateObject())
        {
            Assert.Equal(shown.Value.ToString(), Text(step, shown.Name));
        }

        Assert.Equal(bad, Text(await GetAsync($"api/messages/{Text(step, "seq")}/body"), "text"));
        var group = (await GetAsync("api/failures")).GetProperty("groups")[0];
        Assert.Equal(@"gridworkers replay --failed --request-id 'a/b%2F it'\''s'", Text(group, "command"));
        var status = await GetAsync("api/status");
        Assert.Equal(("True", "1"), (Text(status, "ready"), Text(status, "failures")));

        using var events = await FollowAsync("3");
        Assert.Equal((await PagesAsync(""))[0], await NextAsync(events));
        await SendAsync(Snapshot(3));
        Assert.Equal("s3", await NextAsync(events));
    }

    [Fact]
    public async Task Prune_drops_positions_that_expired_or_were_delivered()
    {
        var expiring = Position("expired", 1, 1)
            .Replace("\"version", "\"expiresAt\":\"2025-08-04T12:00:02Z\",\"version");
        var past = Position("delivered", 1, 1).Replace("2025-08-05T14", "2025-08-04T09");
        await SendAsync(Snapshot(1), expiring, past, Position("live", 1, 1), Snapshot(3600));
        await RunAsync("prune", "--before", "2999-01-01");
        await using var store = Store.At(Database);
        var left = await store.QueryAsync(session => session.ListAsync<string>("SELECT position_id FROM positions"));
        Assert.Equal(["live"], left);
    }

    [Fact]
    public async Task A_book_of_the_first_release_is_found_by_its_time()
    {
        await using var store = Store.At(Database);
        var dump = Path.Combine(Folder.Repository, "tests", "Stores", $"002.{store.Dialect}.sql.gz");
        using var script = new StreamReader(new GZipStream(File.OpenRead(dump), CompressionMode.Decompress));
        var sql = await script.ReadToEndAsync(Stop);
        await store.QueryAsync(session => session.ExecuteAsync(sql));
        var book = await JsonAsync("book", "EPEX/TTG", "--at", "2025-08-04T12:01:59Z");
        Assert.Equal(("2", "2025-08-04T12:00:00Z"), (Text(book, "revision"), Text(book, "snapshotTime")));
    }

    private async Task<List<string>> PagesAsync(string filter)
    {
        var ids = new List<string>();
        var next = "";
        do
        {
            var page = await GetAsync($"api/requests?{filter}&limit=1&before={next}");
            ids.AddRange(Each(page.GetProperty("requests"), "requestId"));
            next = Text(page, "next");
        }
        while (next != "");
        return ids;
    }
}

public sealed class SqliteConsoleTests : ConsoleSuite
{
    [Fact]
    public async Task A_readers_endless_query_is_cut()
    {
        await using var store = Store.At(Database, new ReadingLimits(Connections: 1, Seconds: 1));
        const string Endless = "WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n FROM up) SELECT max(n) FROM up";
        var cut = await Assert.ThrowsAnyAsync<DbException>(
            () => store.QueryAsync(session => session.ListAsync<long>(Endless)));
        Assert.Contains("interrupted", cut.Message);
    }
}

public sealed class PostgresConsoleTests(SharedServers servers) : ConsoleSuite
{
    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        Settings["GRIDWORKERS_DATABASE"] = await servers.NewDatabaseAsync();
    }

    [Fact]
    public async Task The_tail_waits_for_a_place_that_commits_late_and_passes_one_that_never_does()
    {
        await using var store = await Store.OpenAsync(Database);
        using var tail = new JournalTail(store);
        await store.WriteAsync(session => session.ReserveSeqs(1));
        await store.TransactAsync(async slow =>
        {
            var reserved = slow.ReserveSeqs(1);
            await slow.FlushAsync();
            var seq = reserved[0];
            await SendAsync(Snapshot(1));
            for (var look = 0; look < 3; look++)
            {
                Assert.Empty(await tail.ReadAsync(0, Stop));
                await Task.Delay(2 * JournalTail.Interval, Stop);
            }

            return await slow.ExecuteAsync(
                """
                INSERT INTO journal (seq, message_type, request_id, event_type, event_id, kept, received_at,
                    committed_at, decode_ms, compute_ms)
                OVERRIDING SYSTEM VALUE VALUES (@seq, '', 'late', '', '', false, now(), now(), 0, 0)
                """,
                new { seq });
        });
        List<JournalEntry> entries = [];
        await Eventually.TrueAsync(async () => (entries = await tail.ReadAsync(0, Stop)).Count > 0);
        Assert.Equal([(2, "late"), (3, "s1")], entries.Select(entry => (entry.Seq, entry.RequestId)));
    }
}
