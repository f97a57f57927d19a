using System.IO.Compression;
using System.Text.Json;
using GridWorkers.Backtests;
using GridWorkers.Files;

namespace GridWorkers.EndToEnd.Tests;

public sealed class BacktestCommandTests : Scenario
{
    private static string Sample => Folder.Sample("intraday-day.jsonl.gz");

    [Fact]
    public async Task The_command_gives_the_librarys_profits_as_json_csv_and_a_report()
    {
        var expected = Backtest.Run(InputFiles.Feed(Sample), stop: TestContext.Current.CancellationToken).Value.Runs;

        var printed = await JsonAsync("backtest", Sample, "--out", "csv", "--report", "day.html", "--every", "0s");

        var profits = Runs(printed).Select(run => run.GetProperty("profit").GetDouble());
        Assert.Equal(expected.Select(run => run.Profit), profits);
        var legs = File.ReadAllLines(Here["csv/backtest_legs.csv"]);
        Assert.Equal("approach,bucket_size_mw,plan,delivery_start,side,mw,price", legs[0]);
        Assert.Equal(expected.Sum(run => run.Plans.Sum(plan => plan.Legs.Count)), legs.Length - 1);
        Assert.Equal(4, File.ReadAllText(Here["day.html"]).Split("<img").Length - 1);
        Assert.False(File.Exists(Here["gridworkers.db"]));
    }

    [Fact]
    public async Task A_stored_book_and_its_export_trade_as_the_file_does()
    {
        using var unpacked = new StreamReader(new GZipStream(File.OpenRead(Sample), CompressionMode.Decompress));
        var day = await unpacked.ReadToEndAsync(TestContext.Current.CancellationToken);
        Here.Write("start.jsonl", string.Join('\n', day.Split('\n').Take(250)));
        await RunAsync("run", "start.jsonl");
        await RunAsync("export", "--output", "export.jsonl");

        var file = await JsonAsync("backtest", "start.jsonl");

        Assert.Equal(250, Runs(file)[0].GetProperty("decisions").GetInt32());
        Assert.Equal(file.ToString(), (await JsonAsync("backtest", "--book", "EPEX/TTG")).ToString());
        Assert.Equal(file.ToString(), (await JsonAsync("backtest", "export.jsonl")).ToString());
    }

    [Fact]
    public async Task An_order_file_trades_as_its_updates_do()
    {
        var orders = Folder.Sample("epex-orders.csv");
        Here.Write("feed.jsonl", (await RunAsync("bucket", orders, "--updates")).Output);

        var direct = await JsonAsync("backtest", orders, "--initial-charge", "5");

        Assert.True(Runs(direct)[0].GetProperty("profit").GetDouble() > 0);
        var fromUpdates = await JsonAsync("backtest", "feed.jsonl", "--initial-charge", "5");
        Assert.Equal(Text(fromUpdates, "runs"), Text(direct, "runs"));
    }

    private static List<JsonElement> Runs(JsonElement result) => [.. result.GetProperty("runs").EnumerateArray()];
}
