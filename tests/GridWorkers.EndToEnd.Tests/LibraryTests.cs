using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using GridWorkers.Borders;
using GridWorkers.Clearing;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Files;
using GridWorkers.OrderBooks;
using GridWorkers.Ranking;

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Each engine's front door gives what its command prints.</summary>
public sealed class LibraryTests : Scenario
{
    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("orderbook.json")]
    [InlineData("epex-orders.csv")]
    public async Task A_book_gives_the_buckets_of_the_command(string sample)
    {
        var path = Folder.Sample(sample);
        var asset = new Asset { AssetId = "asset", Approach = Approach.Vwap, MaxPowerMw = 5, BucketSizeMw = 1 };

        var buckets = Intraday.Bucket(InputFiles.OrderBook(path, new(asset)));

        AssertSame(await JsonAsync("bucket", path), buckets, OrderBooksJson.Default.BucketsResult);
    }

    [Fact]
    public async Task A_market_gives_the_clearing_of_the_command_from_files_and_from_objects()
    {
        var files = InputFiles.Market(Folder.Sample("market"));
        var type = ClearingJson.Default.ClearingResult;

        var printed = await JsonAsync("clear", Folder.Sample("market"));

        AssertSame(printed, DayAhead.Clear(files, stop: Stop), type);
        AssertSame(printed, DayAhead.Clear(DayAhead.Load(files).Value, stop: Stop), type);
    }

    [Fact]
    public async Task A_grid_gives_the_ranking_of_the_command_from_files_and_from_objects()
    {
        var files = InputFiles.Grid(Folder.Sample("grid.m"), [Metric.PtdfSum, Metric.OutageCost]);
        var type = RankingJson.Default.RankingResult;

        var printed = await JsonAsync("rank", Folder.Sample("grid.m"), "--by", "ptdf-sum,outage-cost");

        AssertSame(printed, NodeRanking.Rank(files, stop: Stop), type);
        AssertSame(printed, NodeRanking.Rank(NodeRanking.Load(files).Value, stop: Stop), type);
    }

    [Fact]
    public async Task A_folder_gives_the_borders_of_the_command()
    {
        var borders = BorderAccounting.Account(InputFiles.Borders(Folder.Sample("borders")));

        AssertSame(await JsonAsync("borders", Folder.Sample("borders")), borders, BordersJson.Default.BordersResult);
    }

    private static void AssertSame<T>(JsonElement printed, Checked<T> outcome, JsonTypeInfo<T> type)
        where T : class
    {
        var warnings = printed.TryGetProperty("warnings", out var list) ? list.EnumerateArray().ToList() : [];
        Assert.Equal(warnings.Select(each => Text(each, "message")), outcome.Warnings.Select(each => each.Message));
        Assert.Equal(
            JsonSerializer.Serialize(printed.Deserialize(type)!, type), JsonSerializer.Serialize(outcome.Value, type));
    }
}
