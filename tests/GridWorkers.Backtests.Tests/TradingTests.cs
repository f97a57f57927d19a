using GridWorkers.Contracts.OrderBooks;
using static GridWorkers.Backtests.Tests.Recording;

namespace GridWorkers.Backtests.Tests;

public sealed class TradingTests
{
    private static readonly object Bid = Bids(3, ("bid", 100, 5));
    private static readonly object Opening = Snapshot(0, 0, Asks(2, ("ask", 40, 1)), Bid);
    private static readonly BacktestSettings Delayed = Plain with { Delay = TimeSpan.FromMinutes(10) };

    [Fact]
    public void A_plan_is_made_on_buckets_and_filled_from_orders()
    {
        var settings = Plain with { Approaches = [Approach.Max, Approach.Whole], BucketSizesMw = [2, 1] };
        var book = Snapshot(0, 0, Asks(2, ("a", 40, 1), ("b", 90, 1), ("c", 95, 1), ("d", 120, 1)), Bid);

        var runs = Play(settings, book).Value.Runs;

        Assert.Equal(
            [(Approach.Max, 2m, 20.0, 70.0), (Approach.Max, 1m, 75.0, 75.0), (Approach.Whole, null, 75.0, 75.0)],
            runs.Select(run => (run.Approach, run.BucketSizeMw, run.PlannedGain, run.Profit)));
        Assert.Equal(65, runs[0].Plans[0].Legs[0].Price);
    }

    [Fact]
    public void The_accounts_add_up()
    {
        var settings = Plain with { Battery = new() { Efficiency = 0.5, Wear = 8, Fee = 2 } };
        var book = Snapshot(0, 0, Row(11, "Hour", [("a", 10, 4)], [("b", 8, 1)]), Bids(12, ("c", 100, 5)));

        var run = RunOf(settings, book);

        Assert.Equal((60, 10, 8, 42, 0.2), (run.Cash, run.Fees, run.Wear, run.Profit, run.Cycles));
        Assert.Equal(
            [(4m, 2.0, 9m), (-1m, 0.0, null)], run.Schedule.Select(row => (row.Mw, row.ChargeMwh, row.MidPrice)));
        Assert.Equal([new(new(2025, 8, 4), -48), new(new(2025, 8, 5), 90)], run.Days);
        Assert.Equal(42, Assert.Single(run.Timeline).Profit);
    }

    [Fact]
    public void A_fill_is_remembered_by_the_orders_id_until_it_is_removed()
    {
        var run = RunOf(
            Plain,
            Opening,
            Update(1, 1, Asks(2, ("ask", 30, 1))),
            Update(2, 2, Asks(2, ("ask", 30, 1.5))),
            Update(3, 3, Asks(2, ("ask", 30, 0))),
            Update(4, 4, Asks(2, ("ask", 20, 1))));

        Assert.Equal([(0, 60), (2, 35), (4, 80)], run.Plans.Select(plan => (plan.Sequence!.Value, plan.Gain)));
    }

    [Fact]
    public void Snapshots_without_numbers_keep_their_ids_too()
    {
        var run = RunOf(
            Plain,
            Snapshot(null, 0, Asks(2, ("a", 40, 1)), Bid),
            Snapshot(null, 1, Asks(2, ("a", 30, 1), ("b", 40, 1)), Bid));

        Assert.Equal([60, 60], run.Plans.Select(plan => plan.Gain));
    }

    [Fact]
    public void A_fill_of_orders_without_ids_is_remembered_by_price()
    {
        var run = RunOf(
            Plain,
            Snapshot(null, 0, Asks(2, (null, 40, 1), (null, 40, 1)), Bid),
            Snapshot(null, 1, Asks(2, (null, 40, 1.5), (null, 40, 1)), Bid),
            Snapshot(null, 2, Bid),
            Snapshot(null, 3, Asks(2, (null, 40, 1)), Bid));

        Assert.Equal([120, 30, 60], run.Plans.Select(plan => plan.Gain));
    }

    [Theory]
    [InlineData(114.9, 60)]
    [InlineData(115, 0)]
    public void A_product_trades_until_its_gate_closes(double minute, double profit) =>
        Assert.Equal(profit, RunOf(Plain, Snapshot(0, 0, Bid), Update(1, minute, Asks(2, ("ask", 40, 1)))).Profit);

    [Fact]
    public void A_crossed_product_is_not_traded_until_it_is_sound()
    {
        var outcome = Play(
            Plain,
            Snapshot(0, 0, Row(2, "Hour", [("ask", 40, 1)], [("high", 41, 1)]), Bid),
            Update(1, 1, Bids(2, ("high", 41, 0))));

        Assert.Equal(1, Assert.Single(outcome.Value.Runs[0].Plans).Sequence);
        Assert.Equal("crossed", Assert.Single(outcome.Warnings).Code);
    }

    [Fact]
    public void Decisions_are_at_least_so_far_apart()
    {
        var run = RunOf(
            Plain with { Every = TimeSpan.FromMinutes(2) },
            Snapshot(0, 0, Bid),
            Update(1, 1, Asks(2, ("ask", 40, 1))),
            Update(2, 2),
            Update(3, 3));

        Assert.Equal((2, 2), (run.Decisions, Assert.Single(run.Plans).Sequence));
    }

    [Theory]
    [InlineData(60, 1)]
    [InlineData(60.01, 0)]
    public void A_plan_needs_the_least_gain(double minGain, int filled) =>
        Assert.Equal(filled, RunOf(Plain with { MinGain = minGain }, Opening).Filled);

    [Theory]
    [InlineData(10, 35, 1, false, 65)]
    [InlineData(10, 40.01, 1, true, 0)]
    [InlineData(10, 40, 0.9, true, 0)]
    [InlineData(10.1, 40, 0, false, 60)]
    public void A_delayed_plan_meets_the_book_as_it_stands_when_the_delay_ends(
        double minute, double price, double mw, bool isMissed, double profit)
    {
        var run = RunOf(Delayed, Opening, Update(1, minute, Asks(2, ("ask", price, mw))));

        var plan = Assert.Single(run.Plans);
        Assert.Equal((isMissed, profit), (plan.Missed, run.Profit));
        Assert.All(plan.Legs, leg => Assert.Equal(isMissed, leg.Price is null));
    }

    [Fact]
    public void A_plan_whose_gate_closes_in_the_delay_is_missed() =>
        Assert.Equal(1, RunOf(Delayed, Snapshot(0, 105, Asks(2, ("ask", 40, 1)), Bid)).Missed);

    [Fact]
    public void A_delay_that_ends_in_a_lost_stretch_is_missed()
    {
        Assert.True(RunOf(Delayed, Opening, Update(2, 20), Snapshot(2, 30, Bid)).Plans[0].Missed);
        Assert.True(RunOf(Delayed, Opening, Update(2, 20)).Plans[0].Missed);
    }

    [Fact]
    public void A_delay_that_ends_between_late_updates_meets_the_book_of_that_time()
    {
        var run = RunOf(
            Delayed, Opening, Update(2, 20, Asks(2, ("ask", 30, 0))), Update(1, 5, Asks(2, ("ask", 30, 1))));

        Assert.Equal(70, run.Profit);
    }

    [Fact]
    public void Plans_are_kept_only_if_asked_for()
    {
        var run = RunOf(Plain with { KeepsPlans = false }, Opening);

        Assert.Equal((0, 1, 60), (run.Plans.Count, run.Filled, run.Profit));
    }
}
