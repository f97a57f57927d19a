using System.IO.Compression;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>What every store must do.</summary>
public abstract class StoreSuite : Scenario
{
    private string Database => Settings.GetValueOrDefault("GRIDWORKERS_DATABASE") ?? Here["gridworkers.db"];

    [Fact]
    public async Task The_sample_day_gives_the_same_events_when_repeated_and_can_be_queried()
    {
        var first = await RunAsync("run", Day, "--json");
        Assert.Equal(
            [
                "borders-completed", "buckets-changed", "buckets-ready", "clearing-completed", "ranking-completed",
                "request-skipped",
            ],
            first.Json.Select(each => Text(each, "type")).Distinct().Order(StringComparer.Ordinal));
        var second = await RunAsync("run", Day, "--json");
        Assert.Equal(first.Output.Split('\n').Order(), second.Output.Split('\n').Order());
        Assert.Equal(2, (await JsonAsync("show", "day-ahead")).GetProperty("steps").GetArrayLength());
        Assert.Equal(("11", "0"), await VerifyAsync());
        await AssertViewsAsync();
    }

    [Fact]
    public async Task A_coupled_market_reaches_the_views_and_its_borders_count_losses()
    {
        // Allocations carry 30 MW from A to the hub H, where the flow-based limit would carry 20. 27 MW reach B.
        Here.Write("coupled/periods.csv", "period\n1\n");
        Here.Write("coupled/zones.csv", "zone,region\nA,R\nH,R\nB,\n");
        Here.Write("coupled/step_orders.csv", "id,t,p,q,zone\n1,1,10,100,A\n2,1,50,-100,B\n");
        Here.Write("coupled/fb_constraints.csv", "cnec_id,t,ram\nc,1,10\n");
        Here.Write("coupled/fb_ptdf.csv", "cnec_id,t,zone,ptdf\nc,1,A,0.5\n");
        Here.Write("coupled/lta.csv", "from_zone,to_zone,t,cap\nA,H,1,30\n");
        Here.Write("coupled/lines.csv", "line,from_zone,to_zone,t,cap_forward,cap_back,loss\nx,B,H,1,-1,,0.1\n");
        await RunAsync("clear", Here["coupled"], "--rules", "sdac", "--network", "hybrid", "--exclusive-ratios");
        Assert.Equal(-30, await QueryAsync<double>("SELECT flow FROM line_flows WHERE line = 'x' AND t = 1"), 1e-5);
        Assert.Equal(70, await QueryAsync<double>("SELECT price FROM shadow_prices WHERE cnec_id = 'c'"), 1e-4);
        Assert.Equal(1, await QueryAsync<int>("SELECT count(*) FROM alphas WHERE region = 'R' AND alpha = 0"));
        Assert.Equal(3, await QueryAsync<int>("SELECT count(*) FROM prices WHERE unclipped IS NULL"));
        const string Border = "SELECT value FROM border_series WHERE to_area = 'H' AND from_area =";
        Assert.Equal(27, await QueryAsync<double>($"{Border} 'B' AND series = 'receivedDown'"), 1e-5);
        Assert.Equal(35, await QueryAsync<double>($"{Border} 'A' AND series = 'spreadRaw'"), 1e-4);
    }

    [Fact]
    public async Task A_replay_starts_from_the_right_state_and_names_what_differs()
    {
        await SendAsync(Snapshot(1), Position("p", 1, 3), Snapshot(2), Position("p", 2, 5), Snapshot(3));
        Assert.Equal(("1", "0"), await VerifyAsync("--request-id", "s2"));
        await QueryAsync<int>(
            "UPDATE payloads SET result = replace(result, '\"price\":4,', '\"price\":9,') WHERE seq = 3 RETURNING 1");
        var replay = await Start("replay", "--verify", "--json").EndAsync(1);
        var finding = replay.Json[0].GetProperty("findings").EnumerateArray().Single();
        Assert.Equal(("s2", "assets[0].periods[0].buy[0].price"), (Text(finding, "requestId"), Text(finding, "field")));
        Assert.Equal(Pipeline.Release.Current, Text(finding, "release"));
    }

    [Fact]
    public async Task A_solve_that_its_time_limit_cut_is_not_comparable()
    {
        await SendAsync(EndlessClearing(seconds: 1));
        await Start("rank", Folder.Sample("grid.m"), "--time-limit", "0").EndAsync(1);
        Assert.Equal("2", Text(await JsonAsync("replay", "--verify"), "notComparable"));
    }

    [Fact]
    public async Task What_if_leaves_the_stored_results_as_they_are()
    {
        await RunAsync("run", Day);
        var whatIf = await JsonAsync("replay", "--bucket-size", "2", "--period-minutes", "15", "--save", "coarse");
        Assert.Equal(("7", 7), (Text(whatIf, "different"), await QueryAsync<long>("SELECT count(*) FROM what_ifs")));
        Assert.Equal(("11", "0"), await VerifyAsync());
    }

    [Fact]
    public async Task An_export_brings_its_state_and_gives_the_same_buckets_elsewhere()
    {
        await SendAsync(Snapshot(1), Position("p", 1, 3), Position("q", 1, 4), Snapshot(2));
        await RunAsync("export", "--request-id", "s2", "--output", "incident.jsonl");
        var elsewhere = await RunAsync("run", "incident.jsonl", "--database", "laptop.db", "--json");
        Assert.Equal(7, Blocked(elsewhere.Json[^1]));
    }

    [Fact]
    public async Task Pruning_keeps_what_the_book_and_later_replays_need()
    {
        await SendAsync(Snapshot(1), Position("p", 1, 3), Position("p", 2, 5), Snapshot(2));
        Assert.Equal("2", Text(await JsonAsync("prune", "--before", "2999-01-01"), "deleted"));
        var last = (await SendAsync(Position("p", 1, 9), Position("q", 1, 1))).Json[^1];
        Assert.Equal((6, "5"), (Blocked(last), Text(last, "revision")));
        Assert.Equal("0", (await VerifyAsync()).Different);
    }

    [Fact]
    public async Task A_feed_is_verified_exported_and_carried_on_after_pruning()
    {
        var day = new GeneratedDesk(4).Day(1_600);
        day.Insert(1_450, GeneratedDesk.Request("midway"));
        day.Add(GeneratedDesk.Request("end"));
        Here.Write("day.jsonl", string.Join('\n', day));
        var whole = (await RunAsync("run", "day.jsonl", "--database", "whole.db", "--json")).Json;

        await SendAsync([.. day[..1_400]]);
        var deleted = (await JsonAsync("prune", "--before", "2999-01-01")).GetProperty("deleted").GetInt32();
        Assert.InRange(deleted, 800, 1_399);
        var rest = (await SendAsync([.. day[1_400..]])).Json;
        Assert.Equal(Text(whole[^1], "assets"), Text(rest[^1], "assets"));
        Assert.Equal(Text(whole[^1], "revision"), Text(rest[^1], "revision"));
        Assert.Equal("0", (await VerifyAsync()).Different);
        Assert.NotEqual("0", Text(await JsonAsync("replay", "--max-power", "1"), "different"));

        string[][] selections = [[], ["--request-id", "end"], ["--type", "buckets-request"]];
        foreach (var (index, selection) in selections.Index())
        {
            await RunAsync(["export", "--output", "part.jsonl", .. selection]);
            var elsewhere = await RunAsync("run", "part.jsonl", "--database", $"{index}.db", "--json");
            Assert.Equal(Text(whole[^1], "assets"), Text(elsewhere.Json[^1], "assets"));
        }

        foreach (var view in new[] { "buckets WHERE event_type = 'buckets-changed'", "position_prices", "conflicts" })
        {
            Assert.NotEqual(0, await QueryAsync<long>($"SELECT count(*) FROM {view}"));
        }
    }

    [Fact]
    public async Task A_message_that_failed_is_run_again_after_the_fix()
    {
        var misspelt = Snapshot(1).Replace("max\"", "mxa\"");
        await Start("run", Here.Write("bad.jsonl", $"{misspelt}\nnot json\n{Snapshot(2)}")).EndAsync(1);

        // Mending the stored bytes stands in for a release that accepts them.
        await QueryAsync<int>(
            "UPDATE payloads SET body = @body "
            + "WHERE seq IN (SELECT seq FROM journal WHERE request_id = 's1') RETURNING 1",
            new { body = Json.Bytes(Snapshot(3, "s1")) });
        var outcome = (await Start("replay", "--failed", "--json").EndAsync(1)).Json[0];
        Assert.Equal(("1", "1"), (Text(outcome, "succeeded"), Text(outcome, "failed")));
    }

    [Fact]
    public async Task Several_processes_can_start_on_an_empty_store_and_share_a_book()
    {
        static IEnumerable<string> Versions(string name) =>
            Enumerable.Range(1, 15).Select(version => Position(name, version, version % 4));

        var files = Enumerable.Range(0, 3).Select(k => Here.Write($"{k}.jsonl", string.Join('\n', Versions($"p{k}-"))));
        await Task.WhenAll([.. files.Select(file => RunAsync("run", file))]);
        Assert.Equal(9, Blocked((await SendAsync(Snapshot(1))).Json[0]));
    }

    [Fact]
    public async Task The_store_of_the_released_schema_opens_whole()
    {
        var dumps = Path.Combine(Folder.Repository, "tests", "Stores");
        await using (var store = Store.At(Database))
        {
            var newest = Directory.GetFiles(dumps, $"*.{store.Dialect}.sql.gz").Max(StringComparer.Ordinal)!;
            Assert.StartsWith($"{Migrations.Scripts(store).Length:000}", Path.GetFileName(newest));
        }

        var dialect = Settings.Count == 0 ? "sqlite" : "postgres";
        foreach (var dump in Directory.GetFiles(dumps, $"*.{dialect}.sql.gz"))
        {
            await RenewAsync();
            using var script = new StreamReader(new GZipStream(File.OpenRead(dump), CompressionMode.Decompress));
            await QueryAsync<int>(await script.ReadToEndAsync());
            var bookMessages = Path.GetFileName(dump).StartsWith("002", StringComparison.Ordinal) ? "4" : "8";
            Assert.Equal((bookMessages, "0"), await VerifyAsync("--book", "EPEX/TTG"));
            Assert.Contains("welfare 174,795,948.46", (await RunAsync("show", "day-ahead")).Output);
            await AssertViewsAsync();
        }
    }

    /// <summary>Moves to an empty store.</summary>
    protected abstract Task RenewAsync();

    private async Task AssertViewsAsync()
    {
        var firstBuyPrice = await QueryAsync<double>(
            "SELECT CAST(price AS float8) FROM buckets WHERE request_id = 'bess-1-plan' AND side = 'buy' "
            + "ORDER BY delivery_start, bucket");
        Assert.Equal(54.33, firstBuyPrice, 0.005);
        Assert.Equal(47.22, await QueryAsync<double>("SELECT price FROM prices WHERE zone = 'North' AND t = 1"));
        Assert.Equal(3596.8, await QueryAsync<double>("SELECT sum(flow) FROM flows WHERE from_zone = 'North'"), 1e-6);
        var topNode = await QueryAsync<string>("SELECT node FROM scores WHERE metric = 'betweenness' AND rank = 1");
        Assert.Equal("14", topNode);
        var sentUp = await QueryAsync<double>(
            "SELECT sum(value) FROM border_series WHERE from_area = 'North' AND series = 'sentUp'");
        Assert.Equal(3596.8, sentUp, 1e-6);
    }

    private Task<Gridworkers> SendAsync(params string[] messages) =>
        RunAsync("run", Here.Write("in.jsonl", string.Join('\n', messages)), "--json");

    private async Task<(string Replayed, string Different)> VerifyAsync(params string[] selection)
    {
        var counts = await JsonAsync(["replay", "--verify", .. selection]);
        return (Text(counts, "replayed"), Text(counts, "different"));
    }

    private async Task<T?> QueryAsync<T>(string sql, object? values = null)
    {
        await using var store = Store.At(Database);
        return await store.QueryAsync(session => session.FirstOrDefaultAsync<T>(sql, values));
    }
}

public sealed class SqliteTests : StoreSuite
{
    protected override Task RenewAsync() => Task.Run(() => File.Delete(Here["gridworkers.db"]));
}

public sealed class PostgresTests(SharedServers servers) : StoreSuite
{
    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        await RenewAsync();
    }

    protected override async Task RenewAsync() => Settings["GRIDWORKERS_DATABASE"] = await servers.NewDatabaseAsync();
}
