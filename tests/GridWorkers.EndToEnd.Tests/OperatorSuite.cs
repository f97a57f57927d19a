using System.Net;
using System.Text.Json;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Statuses, reasons and workers as an operator sees them, on every store.</summary>
public abstract class OperatorSuite : ConsoleScenario
{
    private const string Book = "api/books/EPEX/TEST";

    [Fact]
    public async Task A_worker_is_listed_until_it_stops_in_order()
    {
        await SendAsync(Snapshot(1));
        await OpenConsoleAsync();
        Assert.Empty(await WorkersAsync());

        var serve = Start("serve", "--only", "clearing,ranking");
        await Eventually.TrueAsync(async () => (await WorkersAsync()).Length == 1);

        var worker = (await WorkersAsync())[0];
        Assert.Equal($"{serve.Process.Id}", Text(worker, "processId"));
        Assert.Equal("""["clearing","ranking"]""", Text(worker, "runs"));
        Assert.Equal("True", Text(worker, "alive"));
        await Shell.TerminateAsync(serve.Process);
        Assert.Empty(await WorkersAsync());
    }

    [Fact]
    public async Task A_killed_worker_is_shown_as_lost_and_later_forgotten()
    {
        await SendAsync(Snapshot(1));
        await OpenConsoleAsync();
        var serve = Start("serve");
        await Eventually.TrueAsync(async () => (await WorkersAsync()).Length == 1);
        serve.Dispose();

        await ExecuteAsync("UPDATE workers SET seen_at = @time", DateTime.UtcNow.AddMinutes(-1));
        Assert.Equal("False", Text((await WorkersAsync()).Single(), "alive"));

        await ExecuteAsync("UPDATE workers SET seen_at = @time", DateTime.UtcNow.AddHours(-2));
        Assert.Empty(await WorkersAsync());
        await using var store = Store.At(Database);
        Assert.Equal(1, await store.TransactAsync(WorkersTable.ForgetLostWorkersAsync));
    }

    [Fact]
    public async Task A_frozen_book_says_so_with_no_worker_running_and_its_past_does_not()
    {
        await SendAsync(Snapshot(1));
        await OpenConsoleAsync();
        Assert.False((await GetAsync(Book)).TryGetProperty("stale", out _));

        await ExecuteAsync("UPDATE books SET gap_at = @time", new(2025, 8, 4, 12, 0, 6, DateTimeKind.Utc));

        var line = (await GetAsync("api/books"))[0];
        Assert.Equal(("gap", "2025-08-04T12:00:06Z"), (Text(line, "status"), Text(line, "statusSince")));
        Assert.Equal("True", Text(await GetAsync(Book), "stale"));
        Assert.Equal("True", Text(await JsonAsync("book", "EPEX/TEST"), "stale"));
        Assert.Contains("Status: gap since 2025-08-04 12:00:06", (await RunAsync("book", "EPEX/TEST")).Output);
        Assert.Contains("Status: 1 gap.", (await RunAsync("books")).Output);
        Assert.False((await GetAsync($"{Book}?revision=1")).TryGetProperty("stale", out _));
    }

    [Fact]
    public async Task A_change_of_status_is_listed_and_shown_but_is_no_traffic()
    {
        await SendAsync(Snapshot(1));
        await ExecuteAsync("UPDATE books SET silent_at = @time", DateTime.UtcNow);
        await OpenConsoleAsync("serve");
        await Eventually.TrueAsync(async () => (await Client.GetAsync("ready", Stop)).IsSuccessStatusCode);
        using var events = await FollowAsync("1");

        var id = await NextAsync(events);

        Assert.Equal([id, "s1"], await ListedAsync("book=EPEX/TEST"));
        Assert.Equal([id], await ListedAsync("type=book-status&reason=silent"));
        Assert.Contains(id, (await RunAsync("list", "--book", "EPEX/TEST", "--reason", "silent")).Output);
        Assert.Contains("EPEX/TEST has status silent", (await RunAsync("show", id, "--out", "csv")).Output);
        Assert.Contains("EPEX,TEST,silent", File.ReadAllText(Here["csv/book_status.csv"]));
        await RunAsync("report", id, "--output", "status.html");
        Assert.Contains("has status silent", File.ReadAllText(Here["status.html"]));
        var status = await GetAsync("api/status");
        var snapshot = (await GetAsync("api/requests/s1")).GetProperty("steps")[0];
        Assert.Equal(Text(snapshot, "receivedAt"), Text(status, "lastReceivedAt"));
        Assert.Equal(Math.Round(1.0 / 300, 3), status.GetProperty("messagesPerSecond").GetDouble());
    }

    [Fact]
    public async Task Skips_are_found_by_their_reason()
    {
        await SendAsync(Position("p", 1, 1), Snapshot(5), Snapshot(1), Snapshot(2));
        await OpenConsoleAsync();

        var listed = (await JsonAsync("list", "--reason", "superseded", "--limit", "1")).GetProperty("requests");

        Assert.Equal(["s2"], Each(listed, "requestId"));
        Assert.Equal(["superseded"], Each(listed, "reason"));
        Assert.Equal(["s2", "s1"], await ListedAsync("reason=superseded&book=EPEX/TEST"));
        Assert.Equal(["p1"], await ListedAsync("reason=no-snapshot-yet"));
        Assert.Empty(await ListedAsync("reason=no-change"));
        var refusal = await GetAsync("api/requests?reason=conflct", HttpStatusCode.BadRequest);
        Assert.Contains("conflict", Text(refusal, "detail"));
    }

    [Fact]
    public async Task An_owner_is_heard_even_when_its_position_is_skipped()
    {
        await SendAsync(Snapshot(1), Position("p", 2, 1), Position("q", 1, 1));
        await SendAsync(Position("p", 1, 1));
        await OpenConsoleAsync();

        var positions = (await GetAsync(Book)).GetProperty("positions");

        var newest = (await GetAsync("api/requests?limit=2")).GetProperty("requests");
        Assert.Equal(["superseded", ""], Each(newest, "reason"));
        Assert.Equal(Each(newest, "receivedAt"), Each(positions, "lastHeardAt"));
    }

    private async Task<JsonElement[]> WorkersAsync() =>
        [.. (await GetAsync("api/status")).GetProperty("workers").EnumerateArray()];

    private async Task<string[]> ListedAsync(string filter) =>
        Each((await GetAsync($"api/requests?{filter}")).GetProperty("requests"), "requestId");

    /// <summary>Moves a stored time, so that no test waits for it.</summary>
    private async Task ExecuteAsync(string sql, DateTime time)
    {
        await using var store = Store.At(Database);
        await store.TransactAsync(session => session.ExecuteAsync(sql, new { time }));
    }
}

public sealed class SqliteOperatorTests : OperatorSuite;

public sealed class PostgresOperatorTests(SharedServers servers) : OperatorSuite
{
    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        Settings["GRIDWORKERS_DATABASE"] = await servers.NewDatabaseAsync();
    }
}
