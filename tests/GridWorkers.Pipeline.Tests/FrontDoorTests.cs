using GridWorkers.Borders;
using GridWorkers.Clearing;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Files;
using GridWorkers.OrderBooks;
using GridWorkers.Ranking;

namespace GridWorkers.Pipeline.Tests;

/// <summary>All engines report bad input in one way, from objects and from files.</summary>
public sealed class FrontDoorTests
{
    private static readonly DateTimeOffset Start = new(2025, 8, 4, 14, 0, 0, TimeSpan.Zero);

    private static readonly Asset Battery =
        new() { AssetId = "a", Approach = Approach.Vwap, MaxPowerMw = 1, BucketSizeMw = 1 };

    private static readonly OrderBook Book = new()
    {
        SnapshotTime = Start.AddHours(-1),
        Products = [new(Start, Start.AddHours(1)) { SellOrders = [new(50, 2), new(40, -1)] }],
        Assets = [Battery],
    };

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void A_bad_order_is_left_out_with_a_warning_that_names_its_member()
    {
        var buckets = Intraday.Bucket(Book);

        Assert.Equal([new Bucket(50, 1)], buckets.Value.Assets[0].Periods[0].Buy);
        Assert.Equal("products[0].sellOrders[1].quantity", Assert.Single(buckets.Warnings).Path);
    }

    [Fact]
    public void A_bad_asset_is_an_error_that_names_its_member()
    {
        var sizeless = Book with { Assets = [Battery with { BucketSizeMw = null }] };
        var undefined = Book with { Assets = [Battery with { Approach = (Approach)7 }] };

        Assert.Equal(["missing assets[0].bucketSizeMw"], Intraday.Bucket(sizeless).Places());
        Assert.Equal(["invalid assets.approach"], Intraday.Bucket(undefined).Places());
        var file = InputFiles.OrderBook(Folder.Sample("orderbook.json"), new(undefined.Assets[0]));
        Assert.Equal(["invalid asset.approach"], Intraday.Bucket(file).Places());
    }

    [Fact]
    public void A_bad_grid_gives_every_error()
    {
        var grid = new Grid([new("a", Load: double.NaN)], [], [new("l", "a", "b", 1)]);

        Assert.Equal(
            ["invalid grid.nodes[0].load", "unknown-reference grid.lines[0].to"],
            NodeRanking.Rank(new RankingRequest { Grid = grid }, stop: Stop).Places());
    }

    [Fact]
    public void A_ranking_is_found_by_its_metric()
    {
        var files = InputFiles.Grid(Folder.Sample("grid.m"), [Metric.PtdfSum]);

        var result = NodeRanking.Rank(files, stop: Stop).Value;

        Assert.Equal(result.Rankings["ptdf-sum"], result.By(Metric.PtdfSum));
        Assert.Throws<ArgumentException>(() => result.By(Metric.Degree));
    }

    [Fact]
    public void Bad_border_data_gives_every_error()
    {
        var request = new BorderRequest { Nodes = [new("a", "A")], Lines = [new("l", "a", "b")], IntervalMinutes = 0 };

        Assert.Equal(
            ["invalid intervalMinutes", "unknown-reference lines[0].nodeTo"],
            BorderAccounting.Account(request).Places());
    }

    [Fact]
    public void An_error_in_a_table_names_its_file_row_and_column()
    {
        using var folder = new Folder();
        folder.Write("periods.csv", "period\n1\n");
        var steps = folder.Write("step_orders.csv", "id,t,p,q\na,1,5,80\nb,2,9,-60\n");

        Assert.Equal(
            [$"unknown-reference {steps} row 3, column t"], DayAhead.Load(InputFiles.Market(folder.Path)).Places());
    }

    [Fact]
    public void A_path_that_leads_nowhere_is_an_error_of_every_engine()
    {
        using var folder = new Folder();
        var path = folder["nothing"];
        string[] expected = [$"missing {path}"];

        Assert.Equal(expected, Intraday.Bucket(InputFiles.OrderBook(path, new(Battery))).Places());
        Assert.Equal(expected, DayAhead.Clear(InputFiles.Market(path), stop: Stop).Places());
        Assert.Equal(expected, NodeRanking.Rank(InputFiles.Grid(path), stop: Stop).Places());
        Assert.Equal(expected, BorderAccounting.Account(InputFiles.Borders(path)).Places());
    }

    [Fact]
    public void A_query_reaches_the_border_request()
    {
        var query = new BorderQuery { Borders = [new("Nowhere", "Else")], IntervalMinutes = double.NaN };

        Assert.Equal(
            ["invalid intervalMinutes", "unknown-reference borders[0]"],
            BorderAccounting.Account(InputFiles.Borders(Folder.Sample("borders"), query)).Places());
    }
}
