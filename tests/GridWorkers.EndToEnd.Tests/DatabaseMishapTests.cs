using System.Net;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using static GridWorkers.EndToEnd.Tests.Messages;

namespace GridWorkers.EndToEnd.Tests;

public sealed class DatabaseMishapTests(SharedServers servers) : Scenario
{
    private const string Pooler = "/usr/sbin/pgbouncer";

    private Uri database = null!;

    private string Name => database.AbsolutePath[1..];

    public override async ValueTask InitializeAsync()
    {
        RequireServers();
        database = new Uri(await servers.NewDatabaseAsync());
        Settings["GRIDWORKERS_DATABASE"] = database.OriginalString;
    }

    [Fact]
    public async Task A_process_that_freezes_with_a_books_lock_loses_it_and_holds_no_other_book_up()
    {
        await Send(Snapshot(1)).EndAsync();
        await using var store = Store.At(database.OriginalString);
        var sent = new TaskCompletionSource<Gridworkers>();
        var thaw = new TaskCompletionSource();
        async Task<int> FreezeAsync(Session session)
        {
            await session.LockAsync(new("EPEX", "TEST"));
            var sender = Send(Snapshot(2), Snapshot(3).Replace("TEST", "OTHER"));

            // It stays busy until the other book has passed, however slowly the command starts.
            await Eventually.TrueAsync(
                async () => await session.FirstOrDefaultAsync<long>("SELECT count(*) FROM journal") > 1);
            sent.SetResult(sender);
            await thaw.Task;
            return 0;
        }

        // With a worker's limit the server ends it after 10 s, where a command has 30.
        var frozen = store.TransactAsync(FreezeAsync, TimeSpan.FromSeconds(10));
        var run = await sent.Task.WaitAsync(Eventually.Deadline);

        Assert.Equal("s3", await QueryAsync<string>("SELECT request_id FROM journal WHERE seq > 1 ORDER BY seq"));
        Assert.All((await run.EndAsync()).Json, answer => Assert.Equal("buckets-ready", Text(answer, "type")));
        thaw.SetResult();
        await Assert.ThrowsAnyAsync<Exception>(() => frozen);
    }

    [Fact]
    public async Task A_read_only_database_makes_a_worker_not_ready_until_it_takes_writes_again()
    {
        var port = Servers.FreePort();
        await Start("serve", "--health", $"{port}").SaysAsync("Serving");
        using var probe = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<bool> IsAsync(HttpStatusCode status) =>
            (await probe.GetAsync($"http://127.0.0.1:{port}/ready")).StatusCode == status;

        await SetReadOnlyAsync("on");
        var run = await Send(Snapshot(1)).SaysAsync("read-only");
        await Eventually.TrueAsync(async () =>
            (await (await probe.GetAsync($"http://127.0.0.1:{port}/ready")).Content.ReadAsStringAsync())
            .Contains("read-only", StringComparison.Ordinal));
        await SetReadOnlyAsync("off");
        await Eventually.TrueAsync(() => IsAsync(HttpStatusCode.OK));
        Assert.Equal("buckets-ready", Text((await run.EndAsync()).Json.Single(), "type"));
    }

    [Fact]
    public async Task A_latin1_database_is_refused_by_workers_and_opened_by_readers()
    {
        await QueryAsync<int>($"CREATE DATABASE {Name}_l1 ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
        Settings["GRIDWORKERS_DATABASE"] += "_l1";
        Assert.Contains("encoding LATIN1", (await Start("serve").EndAsync(1)).Errors);
        Assert.Contains("No requests", (await RunAsync("list")).Output);
    }

    [Fact]
    public async Task Of_several_hosts_the_one_that_answers_is_taken()
    {
        var hosts = $"127.0.0.1:{Servers.FreePort()},{database.Authority}";
        Settings["GRIDWORKERS_DATABASE"] =
            $"postgresql://{database.UserInfo}@{hosts}/{Name}?target_session_attrs=read-write&keepalives_count=3";
        var run = await Send(Snapshot(1)).EndAsync();
        Assert.Equal("buckets-ready", Text(run.Json.Single(), "type"));
        Assert.Contains("ignored: keepalives_count", run.Errors);
    }

    [Fact]
    public async Task Processes_share_one_connection_of_a_transaction_pooler()
    {
        Assert.SkipWhen(!File.Exists(Pooler) && !Servers.AreRequired, "Needs Debian's pgbouncer.");
        var port = Servers.FreePort();
        var settings = Here.Write(
            "pgbouncer.ini",
            $"""
            [databases]
            {Name} = host=127.0.0.1 port={database.Port} user=postgres password={Servers.Password}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 1
            {(Environment.IsPrivilegedProcess ? "user = nobody" : "")}
            """);
        await StartProgram(Pooler, settings).SaysAsync("process up");
        Settings["GRIDWORKERS_DATABASE"] = $"postgresql://postgres@127.0.0.1:{port}/{Name}";
        var runs = Enumerable.Range(0, 2)
            .Select(k => Send([.. Enumerable.Range(1, 40).Select(version => Position($"p{k}-", version, 1))]))
            .ToList();
        await Task.WhenAll(runs.Select(run => run.EndAsync()));
        Assert.All(runs, run => Assert.DoesNotContain("Waiting", run.Errors));
        Assert.Equal(2, Blocked((await Send(Snapshot(1)).EndAsync()).Json.Single()));
        Assert.Equal("0", Text(await JsonAsync("replay", "--verify"), "different"));
    }

    private Gridworkers Send(params string[] messages) =>
        Start("run", Here.Write($"{Guid.NewGuid():N}.jsonl", string.Join('\n', messages)), "--json");

    // As after a failover: the setting holds for new sessions, and the old ones are gone.
    private async Task SetReadOnlyAsync(string value)
    {
        await using var store = Store.At(new Uri(database, "postgres").AbsoluteUri);
        await store.QueryAsync(session => session.ExecuteAsync(
            $"ALTER DATABASE {Name} SET default_transaction_read_only = {value}"));
        if (value == "on")
        {
            await store.QueryAsync(session => session.ExecuteAsync(
                $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{Name}'"));
        }
    }

    private async Task<T?> QueryAsync<T>(string sql)
    {
        await using var store = Store.At(database.OriginalString);
        return await store.QueryAsync(session => session.FirstOrDefaultAsync<T>(sql));
    }
}
