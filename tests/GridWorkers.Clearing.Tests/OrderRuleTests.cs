using GridWorkers.Clearing.Audit;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

public sealed class OrderRuleTests
{
    // 50 MW are wanted at 100 and 100 MW more at 30. A step offers 100 MW at 80.
    private static readonly Market Thin = Of(("A", 1, 100, -50), ("A", 1, 30, -100), ("A", 1, 80, 100));

    [Fact]
    public void A_block_that_would_sink_its_own_price_is_paradoxically_rejected()
    {
        var result = (Thin with { Blocks = [Block("b", 40, 60)] }).Clear();
        Assert.Equal(
            (OrderStatus.ParadoxicallyRejected, 2400, 1000),
            (result.Order("b").Status, result.Order("b").Surplus, result.Bound));
    }

    [Fact]
    public void A_block_that_may_be_cut_sets_the_price()
    {
        var result = (Thin with { Blocks = [Block("b", 40, 100, mar: 0.2)] }).Clear();
        Assert.Equal((0.5, 55), (result.Accepted.Block["b"], result.Prices[0].Price));
    }

    [Fact]
    public void A_sliver_of_a_huge_block_is_not_taken_for_nothing()
    {
        var market = Thin with
        {
            Blocks = [Block("huge", 90, -1e8), Block("b", 1, 4)],
            Steps = [Step("s", "A", 1, 20, -4)],
        };
        Assert.Equal(4, market.Clear().TradedMwh);
    }

    [Fact]
    public void A_child_saves_its_parent_but_not_the_reverse()
    {
        Block[] Family(double parent, double child) =>
            [Block("parent", parent, 10), Block("child", child, 10, BlockType.Linked, "parent")];
        Assert.Equal(["child", "parent"], (Thin with { Blocks = Family(90, 20) }).Clear().Accepted.Block.Keys);
        Assert.Equal(["parent"], (Thin with { Blocks = Family(20, 90) }).Clear().Accepted.Block.Keys);
    }

    [Fact]
    public void An_exclusive_group_gives_its_best_block()
    {
        Block[] group = [Block("a", 50, 10, BlockType.Exclusive, "g"), Block("b", 40, 10, BlockType.Exclusive, "g")];
        var result = (Thin with { Blocks = group }).Clear();
        Assert.Equal(["b"], result.Accepted.Block.Keys);
        Assert.Equal("Block b of its exclusive group is accepted.", result.Order("a").Reason);
    }

    [Fact]
    public void A_flexible_block_goes_to_its_best_period()
    {
        var market = Of(("A", 1, 60, -50), ("A", 2, 90, -50)) with
        {
            Blocks = [new("f", "A", BlockType.Flexible, "", 20, 1, [(1, 10), (2, 10)])],
        };
        Assert.Equal(2, market.Clear().FlexiblePeriod["f"]);
    }

    [Fact]
    public void A_block_at_the_money_is_accepted_where_it_adds_volume() =>
        Assert.Equal(10, (Of(("A", 1, 30, -100)) with { Blocks = [Block("b", 30, 10)] }).Clear().TradedMwh);

    [Theory]
    [InlineData(BlockType.Normal)]
    [InlineData(BlockType.Flexible)]
    public void Of_identical_blocks_the_first_ids_are_accepted(BlockType type)
    {
        var blocks = "edcba".Select(id => Block($"{id}", 10, 30, type));
        var market = Of(("A", 1, 50, 100), ("A", 1, 90, -70)) with { Blocks = [.. blocks] };

        Assert.Equal(["a", "b"], market.ClearsAt(5200).Accepted.Block.Keys.Order());
    }

    [Fact]
    public void A_scalable_buyers_fixed_term_adds_to_welfare()
    {
        var order = new ComplexOrder("c", true, Condition.Mp, [Step("c1", "A", 1, 40, -5)])
        {
            FixedTerm = 80,
            MinimumPower = new Dictionary<int, double> { [1] = 5 },
        };
        var options = new ClearingOptions { FixedTermInWelfare = true };
        var market = Of(("A", 1, 50, 20)) with { ComplexOrders = [order], Options = options };

        Assert.Equal(new(30, 0, 0), market.ClearsAt(30).WelfareSplit);
    }

    [Theory]
    [InlineData(600, OrderStatus.Accepted)]
    [InlineData(601, OrderStatus.Rejected)]
    public void Income_must_cover_the_fixed_and_the_variable_term(double fixedTerm, OrderStatus status)
    {
        var order = new ComplexOrder("c", false, Condition.Mic, [Step("c1", "A", 1, 0, 20)])
        {
            FixedTerm = fixedTerm,
            VariableTerm = 50,
        };
        var outcome = (Thin with { ComplexOrders = [order] }).Clear().Order("c");
        Assert.Equal((status, 600 - fixedTerm), (outcome.Status, outcome.ConditionSlack));
    }

    [Fact]
    public void Tied_volume_moves_to_the_order_that_needs_it()
    {
        // Pro rata would give it 20 of the 80 MW at the money, and it needs 30.
        CurveOrder[] steps = [Step("c0", "A", 1, 0, 10), Step("c1", "A", 1, 50, 40)];
        var order = new ComplexOrder("c", false, Condition.Mic, steps) { FixedTerm = 2000 };
        var market = Of(("A", 1, 100, -90), ("A", 1, 50, 120)) with { ComplexOrders = [order] };
        Assert.Equal(0.75, market.Clear().Accepted.ComplexStep["c1"], 1e-6);
    }

    [Fact]
    public void A_gradient_drags_volume_into_a_period_that_loses_money()
    {
        CurveOrder[] steps = [Step("c1", "A", 1, 40, 50), Step("c2", "A", 2, 40, 50)];
        var order = new ComplexOrder("c", true, Condition.LoadGradient, steps) { Gradient = 10 };
        var result = (Of(("A", 1, 30, -100), ("A", 2, 90, -100)) with { ComplexOrders = [order] }).Clear();
        Assert.Equal((0.8, 1), (result.Accepted.ScalableStep["c1"], result.Accepted.ScalableStep["c2"]));
    }

    [Theory]
    [InlineData(NearViolationCut.None, 3)]
    [InlineData(NearViolationCut.One, 2)]
    [InlineData(NearViolationCut.All, 1)]
    public void Nearly_paradoxical_blocks_can_be_cut(NearViolationCut cut, int accepted)
    {
        var market = Thin with
        {
            Blocks = [Block("a", 75, 5), Block("b", 78, 5), Block("safe", 10, 5)],
            Options = new() { NearViolationCut = cut },
        };
        var result = market.Clear();
        Assert.Equal((accepted, 1385), (result.Accepted.Block.Count, result.Bound));
        Assert.False(result.Order("safe").NearlyParadoxical);
    }

    [Fact]
    public void A_search_stopped_at_once_still_gives_a_valid_result_and_a_bound()
    {
        var market = Thin with { Blocks = [Block("b", 40, 10)] };
        var cleared = ClearingEngine.Clear(market, new Findings(), stop: new(canceled: true))!;
        Assert.Equal(
            (true, ClearingStatus.Feasible, 1000),
            (cleared.WasCutShort, cleared.Result.Status, cleared.Result.Welfare));
        Assert.True(cleared.Result.Bound >= 1400);
    }

    [Fact]
    public void The_audit_finds_each_kind_of_wrong_result()
    {
        var order = new ComplexOrder("c", false, Condition.Mic, [Step("c1", "A", 1, 0, 5)]) { FixedTerm = 100 };
        var market = Thin with
        {
            Zones = ["A", "B"],
            Blocks = [Block("b", 70, 10)],
            ComplexOrders = [order],
            Links = [new("B", "A", 1, 5)],
        };
        var result = market.Clear();
        string Faults(Market rules, ClearingResult claimed) => string.Join(' ', ClearingAudit.Check(rules, claimed));
        Assert.Contains("order s2", Faults(market, result with { Prices = [new("A", 1, 85), new("B", 1, 85)] }));
        Assert.Contains(
            "network would earn more",
            Faults(market, result with { Prices = [new("A", 1, 80), new("B", 1, 10)] }));
        Assert.Contains("off balance", Faults(market, result with { Flows = [new("B", "A", 1, 3)] }));
        Assert.Contains("welfare", Faults(market, result with { Bound = result.Welfare - 1 }));
        Assert.Contains("paradoxically accepted", Faults(market with { Blocks = [Block("b", 81, 10)] }, result));
        Assert.Contains(
            "misses its condition",
            Faults(market with { ComplexOrders = [order with { FixedTerm = 401 }] }, result));
        Assert.Contains("inactive", Faults(market, result with { Active = new([], []) }));
    }
}
