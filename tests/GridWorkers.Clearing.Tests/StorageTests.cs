using GridWorkers.Clearing.Audit;
using GridWorkers.Contracts.Clearing;
using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

public sealed class StorageTests
{
    private static readonly Market Day = Of(("A", 1, 20, 100), ("A", 2, 80, 100), ("A", 2, 100, -50));
    private static readonly StorageOrder Battery = new("battery", "A", MaxPower: 10, Capacity: 100);

    [Fact]
    public void A_small_battery_earns_the_spread_less_its_losses_and_cost()
    {
        var result = (Day with { Storage = [Battery with { Efficiency = 0.9, Cost = 10 }] }).ClearsAt(1367);

        Assert.Equal([new("battery", 1, -10, 9), new("battery", 2, 8.1, 0)], result.Storage);
        Assert.Equal(new(1000, 0, 0) { Storage = 367 }, result.WelfareSplit);
    }

    [Fact]
    public void A_large_battery_sets_the_price() => AssertNear(
        [20, 25], (Day with { Storage = [Battery with { MaxPower = 99, Cost = 5 }] }).ClearsAt(3750).PriceList());

    [Fact]
    public void A_battery_ends_with_its_initial_charge_and_does_not_cycle_for_nothing()
    {
        var flat = Of(("A", 1, 20, 100), ("A", 1, 90, -50), ("A", 2, 20, 100), ("A", 2, 90, -50));

        var result = (flat with { Storage = [Battery with { InitialCharge = 40 }] }).ClearsAt(7000);

        Assert.Equal([new("battery", 1, 0, 40), new("battery", 2, 0, 40)], result.Storage);
    }

    [Fact]
    public void At_a_negative_price_it_says_what_it_burns()
    {
        var market = Of(("A", 1, -10, 100)) with { Storage = [Battery with { Capacity = 0, Efficiency = 0.5 }] };

        Assert.Equal(new("battery", 1, -6, 0) { BothWaysMw = 2 }, Assert.Single(market.ClearsAt(60).Storage!));
    }

    [Fact]
    public void The_audit_refuses_a_schedule_that_is_not_the_best_or_breaks_a_limit()
    {
        var result = (Day with { Storage = [Battery] }).Clear();
        string Fault(StorageOrder order, ClearingResult judged) =>
            ClearingAudit.Check(Day with { Storage = [order] }, judged)[0];

        Assert.Contains("would earn more", Fault(Battery with { MaxPower = 11 }, result));
        Assert.Contains("breaks one of its limits", Fault(Battery with { Capacity = 9 }, result));
        Assert.Contains("holds 9 MWh", Fault(Battery with { Efficiency = 0.9 }, result));
        Assert.Contains("lacks a schedule", Fault(Battery, result with { Storage = null }));
    }

    [Fact]
    public void Storage_passes_the_audit_beside_everything_and_never_costs_welfare_in_a_convex_market() =>
        Assert.All(Enumerable.Range(0, 60 * TestScale.Factor), seed =>
        {
            var market = Markets.Random(seed, everything: true);
            var convex = market with { Blocks = [], ComplexOrders = [] };
            StorageOrder[] storage = [Battery with { Capacity = 12, InitialCharge = seed % 5, Efficiency = 0.9 }];

            Assert.NotNull((market with { Storage = storage }).Clear().Storage);
            Assert.True((convex with { Storage = storage }).Clear().Welfare >= convex.Clear().Welfare - 0.01);
        });

    [Fact]
    public void An_impossible_order_is_named()
    {
        var market = Day with { Storage = [Battery with { Efficiency = 90, InitialCharge = 101 }] };

        Assert.Equal(
            ["invalid storage[0].efficiency", "invalid storage[0].initialCharge"], DayAhead.ToRequest(market).Places());
    }
}
