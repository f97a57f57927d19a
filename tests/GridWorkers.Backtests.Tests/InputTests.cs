using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Files;
using static GridWorkers.Backtests.Tests.Recording;

namespace GridWorkers.Backtests.Tests;

public sealed class InputTests
{
    private static readonly object Bid = Bids(3, ("bid", 100, 5));
    private static readonly object Opening = Snapshot(0, 0, Asks(2, ("ask", 40, 1)), Bid);

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void A_gap_pauses_trading_until_it_is_mended()
    {
        var outcome = Play(
            Plain,
            Snapshot(0, 0, Bid),
            Update(3, 3, Asks(2, ("brief", 10, 0), ("lasting", 40, 1))),
            Update(1, 1, Asks(2, ("brief", 10, 1))),
            Update(2, 2));

        var run = outcome.Value.Runs[0];
        Assert.Equal((2, 60), (run.Decisions, run.Profit));
        var warning = Assert.Single(outcome.Warnings);
        Assert.EndsWith("day.jsonl line 2", warning.Path);
        Assert.Contains("Trading pauses", warning.Message);
    }

    [Fact]
    public void A_bad_update_is_named_and_so_is_the_gap_that_it_leaves()
    {
        var outcome = Play(Plain, Opening, Update(1, 1, Asks(2, ("bad", 40, -1))), Update(2, 2), Update(3, 3));

        Assert.EndsWith("line 2, changes[0].sellOrders[0].quantity", outcome.Warnings[0].Path);
        Assert.StartsWith(
            "A gap was never mended, so the updates after 2025-08-04T12:00:00Z", outcome.Warnings[^1].Message);
    }

    [Fact]
    public void A_date_in_the_future_closes_no_gate()
    {
        var run = RunOf(Plain, Snapshot(0, 0, Bid), Update(1, 1e9), Update(1, 1, Asks(2, ("ask", 40, 1))));

        Assert.Equal(60, run.Profit);
    }

    [Fact]
    public void What_plays_no_part_gets_one_warning_for_each_kind()
    {
        var otherBook = QuarterHour.Offer(1, 1, 5).Replace("TTG", "AMP");
        var older = Snapshot(0, -1);

        var outcome = Play(Plain, Opening, QuarterHour.Claim(1), QuarterHour.Claim(2), otherBook, "{broken", older);

        Assert.Equal(60, outcome.Value.Runs[0].Profit);
        Assert.Collection(
            outcome.Warnings.Select(warning => warning.Message),
            message => Assert.EndsWith("(2 such cases in all.)", message),
            message => Assert.StartsWith("'EPEX/AMP' is left out", message),
            message => Assert.StartsWith("The JSON is not valid", message),
            message => Assert.StartsWith("The book is past this message", message));
    }

    [Theory]
    [InlineData(null, 15, 5)]
    [InlineData(60, 60, 60)]
    public void The_shortest_product_is_traded_even_if_it_is_listed_late(int? wanted, int minutes, double profit)
    {
        var settings = Plain with { DeliveryLength = wanted is { } length ? TimeSpan.FromMinutes(length) : null };
        var late = Update(
            3001, 2, Row(2, "QuarterHour", [("a", 50, 1)], []), Row(3, "QuarterHour", [], [("b", 70, 1)]));

        var outcome = Play(settings, [Opening, .. Enumerable.Range(1, 3000).Select(number => Update(number, 1)), late]);

        Assert.Equal((minutes, profit), (outcome.Value.DeliveryMinutes, outcome.Value.Runs[0].Profit));
        Assert.Equal("deliveryLength", Assert.Single(outcome.Warnings).Path);
    }

    [Fact]
    public void Products_that_overlap_do_not_share_the_batterys_power()
    {
        var outcome = Play(Plain, Snapshot(0, 0, Asks(2, ("a", 40, 1)), Asks(2.5, ("b", 40, 1)), Bid));

        Assert.Equal(60, outcome.Value.Runs[0].Profit);
        Assert.Contains("out of step", Assert.Single(outcome.Warnings).Message);
    }

    [Fact]
    public void With_nothing_to_trade_there_is_an_error_and_no_profit_of_0()
    {
        Assert.Equal(["missing $"], Play(Plain, Update(1, 1)).Places());
        Assert.Equal(["missing $"], Play(Plain, Snapshot(0, 0)).Places());
        Assert.Equal(["missing $"], Play(Plain with { Book = new("EPEX", "AMP") }, Opening).Places());
        Assert.Equal(
            ["missing deliveryLength"], Play(Plain with { DeliveryLength = TimeSpan.FromHours(2) }, Opening).Places());
        Assert.Equal(["missing nowhere.jsonl"], Backtest.Run(InputFiles.Feed("nowhere.jsonl"), stop: Stop).Places());
    }

    [Fact]
    public void Each_impossible_setting_is_named()
    {
        var settings = new BacktestSettings
        {
            Battery = new() { InitialChargeMwh = 11, Efficiency = 95, MaxPowerMw = 0, Fee = -1 },
            Approaches = [(Approach)7],
            BucketSizesMw = [0],
            Delay = TimeSpan.FromSeconds(-1),
        };

        Assert.Equal(
            [
                "invalid approaches", "invalid battery.efficiency", "invalid battery.fee",
                "invalid battery.initialChargeMwh", "invalid battery.maxPowerMw", "invalid bucketSizesMw",
                "invalid delay",
            ],
            Play(settings, Opening).Places());
    }

    [Fact]
    public void Messages_can_be_objects()
    {
        var start = QuarterHour.Noon.AddHours(2);
        var snapshot = new OrderBookSnapshot
        {
            Exchange = "EPEX",
            DeliveryArea = "TTG",
            SnapshotTime = QuarterHour.Noon,
            Sequence = 0,
            Assets = [],
            Orderbook = "H4sIAAAAAAAAA4uOBQApu0wNAgAAAA==",
        };
        var update = new OrderBookUpdate
        {
            Exchange = "EPEX",
            DeliveryArea = "TTG",
            UpdateTime = QuarterHour.Noon,
            Sequence = 1,
            Changes =
            [
                new() { DeliveryStartTime = start, Type = "Hour", SellOrders = [Order(40)] },
                new() { DeliveryStartTime = start.AddHours(1), Type = "Hour", BuyOrders = [Order(100)] },
            ],
        };

        Assert.Equal(60, Backtest.Run(snapshot, [update], Plain, stop: Stop).Value.Runs[0].Profit);

        static ChangedOrder Order(decimal price) => new() { OrderId = "1", Price = price, Quantity = 1 };
    }

    [Fact]
    public void A_run_is_the_same_alone_and_beside_others()
    {
        var day = InputFiles.Feed(Folder.Sample("intraday-day.jsonl.gz"));

        var beside = Backtest.Run(day, new() { BucketSizesMw = [5, 1] }, stop: Stop).Value.Runs[^1];
        var alone = Backtest.Run(day, new() { Approaches = [Approach.Vwap] }, stop: Stop).Value.Runs[0];

        Assert.Equal(alone.Schedule, beside.Schedule);
        Assert.Equal(alone.Profit, alone.Timeline[^1].Profit, 1e-5);
        Assert.True(alone.Filled > 100);
        Assert.All(alone.Schedule, period => Assert.InRange(period.ChargeMwh, 0, 10));
    }
}
