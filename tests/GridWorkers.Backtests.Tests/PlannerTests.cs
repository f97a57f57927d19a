using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Backtests.Tests;

public sealed class PlannerTests
{
    private static readonly Battery Lossless = new() { Efficiency = 1, Wear = 0, Fee = 0 };

    [Fact]
    public void Losses_fees_and_wear_come_off_the_spread()
    {
        var battery = new Battery { MaxPowerMw = 1, Efficiency = 0.9, Wear = 10, Fee = 1 };

        var plan = Planner.Plan(battery, [Hour(0, ask: 20), Hour(1, bid: 100)]).Value;

        Assert.Equal([new(At(0), Side.Buy, 1, 20), new(At(1), Side.Sell, 0.81m, 100)], plan.Legs);
        Assert.Equal((0.81 * (100 - 1 - 10)) - 21, plan.Gain, 1e-9);
    }

    [Fact]
    public void A_full_battery_does_not_charge_and_discharge_at_once_to_be_paid_for_its_losses()
    {
        var battery = new Battery { InitialChargeMwh = 10, Efficiency = 0.5, Wear = 0 };

        Assert.Empty(Planner.Plan(battery, [Hour(0, ask: -100, bid: -101)]).Value.Legs);
    }

    [Fact]
    public void Nothing_is_traded_for_no_gain()
    {
        var plan = Planner.Plan(Lossless, [Hour(0, 50, 50), Hour(1, 50, 50), Hour(2, ask: 40), Hour(3, bid: 45)]).Value;

        Assert.Equal([At(2), At(3)], plan.Legs.Select(leg => leg.DeliveryStart));
    }

    [Fact]
    public void A_crossed_period_is_left_alone_with_a_warning()
    {
        var outcome = Planner.Plan(Lossless, [Hour(0, ask: 10, bid: 11), Hour(1, bid: 100)]);

        Assert.Empty(outcome.Value.Legs);
        Assert.Equal("periods[0]", Assert.Single(outcome.Warnings).Path);
    }

    [Fact]
    public void Positions_beyond_the_battery_get_a_warning()
    {
        var outcome = Planner.Plan(Lossless, [Hour(0)], new Dictionary<DateTimeOffset, decimal> { [At(0)] = -1 });

        Assert.Equal(ErrorCodes.LimitExceeded, Assert.Single(outcome.Warnings).Code);
    }

    [Fact]
    public void Each_fault_of_the_input_is_named()
    {
        var outcome = Planner.Plan(
            Lossless with { Efficiency = double.NaN },
            [Hour(0), Hour(0) with { Buy = [new(50, 1), new(40, 1)] }],
            new Dictionary<DateTimeOffset, decimal> { [At(5)] = 1 });

        Assert.Equal(
            [
                "invalid battery.efficiency", "invalid periods[1]", "invalid periods[1].buy[1]",
                "unknown-reference positions[2025-08-04T17:00:00Z]",
            ],
            outcome.Places());
    }

    private static DateTimeOffset At(int hour) => QuarterHour.Noon.AddHours(hour);

    private static PeriodBuckets Hour(int hour, decimal? ask = null, decimal? bid = null) => new(
        At(hour), At(hour + 1), ask is { } buy ? [new(buy, 5)] : [], bid is { } sell ? [new(sell, 5)] : [], 0, 0);
}
