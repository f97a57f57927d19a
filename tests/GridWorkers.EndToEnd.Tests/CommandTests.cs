using System.Net;
using System.Text.RegularExpressions;
using GridWorkers.TestServers;

namespace GridWorkers.EndToEnd.Tests;

public sealed partial class CommandTests : Scenario
{
    [Fact]
    public async Task Every_example_in_the_help_and_the_docs_runs()
    {
        foreach (var file in Directory.GetFiles(Folder.Sample(""), "*", SearchOption.AllDirectories)
            .Where(file => !file.StartsWith(Folder.Sample("dotnet"), StringComparison.Ordinal)))
        {
            Here.Write(Path.GetRelativePath(Folder.Repository, file), File.ReadAllBytes(file));
        }

        static IEnumerable<string> Examples(string text) =>
            Example().Matches(text).Select(match => match.Groups[1].Value.Trim());
        var examples = new List<string>();
        foreach (var verb in Examples((await RunAsync("--help")).Output).Select(example => example.Split(' ')[0]))
        {
            examples.AddRange(Examples((await RunAsync(verb, "--help")).Output));
        }

        Assert.Equal(17, examples.DistinctBy(example => example.Split(' ')[0]).Count());
        var docs = Directory.GetFiles(Path.Combine(Folder.Repository, "docs"), "*.md")
            .Prepend(Path.Combine(Folder.Repository, "README.md"));
        foreach (var example in examples.Union(docs.Select(File.ReadAllText).SelectMany(Examples))
            .Where(example => example.Split(' ')[0] is not ("serve" or "console")))
        {
            var parts = example.Split(" > ");
            var run = await RunAsync(parts[0].Split(' '));
            Here.Write(parts is [_, var file] ? file : "output", run.Output);
        }

        Assert.Contains("<img", File.ReadAllText(Here["day-ahead.html"]));
        Assert.True(File.Exists(Here["results/border_totals.csv"]));
    }

    [Theory]
    [InlineData(2, "Did you mean 'rank'?", "rnak")]
    [InlineData(2, "Did you mean '--time-limit'?", "clear", "x", "--time-limt", "5")]
    [InlineData(2, "Did you mean 'degree'?", "rank", "x", "--by", "degre")]
    [InlineData(1, "x: There is no such folder.", "clear", "x")]
    [InlineData(1, "x: There is no such file.", "bucket", "x")]
    [InlineData(2, "--efficiency: Expected a number from 0.01 to 1, found 95", "backtest", "x", "--efficiency", "95")]
    [InlineData(2, "Name a file, or a stored book with --book", "backtest")]
    [InlineData(1, "Nothing is stored here", "show", "x")]
    [InlineData(2, "such as EPEX/TTG", "book", "EPEX")]
    [InlineData(2, "Choose one of --at and --revision", "book", "a/b", "--at", "1m", "--revision", "1")]
    [InlineData(2, "Choose one of --embedded and --broker", "list", "--embedded", "--broker", "x")]
    public async Task A_mistake_gets_one_clear_error_and_its_exit_code(
        int exitCode, string cause, params string[] arguments)
    {
        var run = await Start(arguments).EndAsync(exitCode);
        Assert.Contains(cause, run.Errors);
        Assert.DoesNotContain("Exception", run.Errors);
    }

    [Fact]
    public async Task An_error_in_a_table_is_named_by_file_and_row()
    {
        Here.Write("m/periods.csv", "period\n1\n");
        Here.Write("m/step_orders.csv", "id,t,p,q\n1,1,5,5\n2,1,cheap,5\n");
        var run = await Start("clear", "m", "--json").EndAsync(1);
        Assert.Contains("step_orders.csv row 3, column p: Expected a number", run.Errors);
        Assert.Equal("request-failed", Text(run.Json.Single(), "type"));
    }

    [Fact]
    public async Task A_readers_warning_is_shown_once_and_stays_with_the_result()
    {
        Here.Write("m/periods.csv", "period\n1\n");
        Here.Write("m/weather.csv", "t,wind\n1,5\n");
        var run = await RunAsync("clear", "m", "--json", "--request-id", "warned");
        Assert.Single(run.Errors.Split('\n'), line => line.Contains("weather.csv"));
        Assert.Contains("weather.csv", Text(run.Json.Single(), "warnings"));
        Assert.Contains("weather.csv", (await RunAsync("show", "warned", "--json")).Output);
    }

    [Fact]
    public async Task A_backtest_ends_with_the_buckets_of_the_files_last_book()
    {
        var file = Folder.Sample("epex-orders.csv");
        var snapshots = (await RunAsync("bucket", file, "--every", "5m")).Output;
        var last = (await RunAsync("run", Here.Write("day.jsonl", snapshots), "--json")).Json[^1];
        var direct = await JsonAsync("bucket", file, "--at", Text(last, "snapshotTime"));
        Assert.Equal(Text(last, "assets"), Text(direct, "assets"));
        Assert.Contains("price", Text(last, "assets"));
    }

    [Fact]
    public async Task A_password_never_appears()
    {
        var port = Servers.FreePort();
        var run = await Start(
            "run",
            Day,
            "--verbose",
            "--database",
            $"postgresql://u:hunter2@127.0.0.1:{port}/d",
            "--broker",
            $"amqp://u:hunter2@127.0.0.1:{port}")
            .EndAsync(1);
        var malformed = await Start("list", "--database", "postgres://u:hunter2@[").EndAsync(2);
        Assert.DoesNotContain("hunter2", run.Errors + run.Output + malformed.Errors);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Traces_metrics_and_logs_go_to_the_otlp_endpoint(bool eachToItsOwn)
    {
        using var collector = new HttpListener { Prefixes = { $"http://127.0.0.1:{Servers.FreePort()}/" } };
        collector.Start();
        foreach (var signal in eachToItsOwn ? ["TRACES_", "METRICS_", "LOGS_"] : new[] { "" })
        {
            Settings[$"OTEL_EXPORTER_OTLP_{signal}ENDPOINT"] = collector.Prefixes.Single() + signal;
            Settings[$"OTEL_EXPORTER_OTLP_{signal}PROTOCOL"] = "http/protobuf";
        }

        var run = Start("run", Day);
        var wanted = new Dictionary<string, string>
        {
            [eachToItsOwn ? "/TRACES_" : "/v1/traces"] = "day-ahead",
            [eachToItsOwn ? "/LOGS_" : "/v1/logs"] = "day-ahead",
            [eachToItsOwn ? "/METRICS_" : "/v1/metrics"] = "gridworkers.messages",
        };
        while (wanted.Count > 0)
        {
            var call = await collector.GetContextAsync().WaitAsync(Eventually.Deadline);
            var path = call.Request.Url!.AbsolutePath;
            var body = await new StreamReader(call.Request.InputStream).ReadToEndAsync();
            if (wanted.TryGetValue(path, out var text) && body.Contains(text, StringComparison.Ordinal))
            {
                wanted.Remove(path);
            }

            call.Response.Close();
        }

        collector.Stop();
        Assert.Contains("borders-completed", (await run.EndAsync()).Output);
    }

    [GeneratedRegex(
        @"^ *(?:gridworkers|dotnet run --project src/GridWorkers.Cli -c Release --) ([a-z][^#\n\[]*)(?:#.*)?$",
        RegexOptions.Multiline)]
    private static partial Regex Example();
}
