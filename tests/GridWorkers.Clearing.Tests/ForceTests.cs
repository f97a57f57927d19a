using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

public sealed class ForceTests
{
    private static readonly Market Thin = Of(("A", 1, 30, 40), ("A", 1, 70, 100), ("A", 1, 100, -60));

    [Fact]
    public void A_paradoxical_rejection_gives_its_price_and_forcing_shows_its_loss()
    {
        var market = Thin with { Blocks = [Block("b", 50, 30)] };

        var rejected = market.Clear().Order("b");
        var forced = Force(market, "b");

        Assert.Equal((OrderStatus.ParadoxicallyRejected, 70), (rejected.Status, rejected.MeanPrice));
        Assert.Contains("--force", rejected.Advice);
        Assert.Equal((ClearingStatus.Forced, 3600), (forced.Value.Status, forced.Value.Welfare));
        Assert.Equal((30, -600), (forced.Value.Order("b").MeanPrice, forced.Value.Order("b").Surplus));
        Assert.StartsWith("This is no valid clearing", Assert.Single(forced.Warnings).Message);
    }

    [Fact]
    public void A_child_is_forced_in_full_with_its_parent()
    {
        Block[] family = [Block("p", 90, 5, mar: 0), Block("c", 90, 5, BlockType.Linked, "p", mar: 0.2)];

        Assert.Equal([1, 1], Force(Thin with { Blocks = family }, "c").Value.Accepted.Block.Values);
    }

    [Fact]
    public void A_complex_order_trades_though_it_misses_its_condition()
    {
        var order = new ComplexOrder("c", false, Condition.Mic, [Step("c1", "A", 1, 0, 10)]) { FixedTerm = 1000 };

        var outcome = Force(Thin with { ComplexOrders = [order] }, "c").Value.Order("c");

        Assert.Equal((OrderStatus.Accepted, -300), (outcome.Status, outcome.ConditionSlack));
    }

    [Theory]
    [InlineData("hug", "unknown-reference")]
    [InlineData("flexible", "invalid")]
    [InlineData("huge", "infeasible")]
    public void What_cannot_be_forced_is_an_error(string id, string code)
    {
        var market = Thin with { Blocks = [Block("huge", 0, 61), Block("flexible", 0, 1, BlockType.Flexible)] };

        Assert.Equal([$"{code} options.force"], Force(market, id).Places());
    }

    [Fact]
    public void Forcing_an_order_that_is_accepted_in_full_anyway_costs_no_welfare() =>
        Assert.All(Enumerable.Range(0, 80 * TestScale.Factor), seed =>
        {
            var market = Markets.Random(seed);
            var orders = market.ComplexOrders.Select(each => each.IsScalable ? each with { VariableTerm = 0 } : each);
            market = market with { ComplexOrders = [.. orders] };
            var free = market.Clear();
            var whole = market.Blocks.All(block => block.Mar == 1);
            foreach (var order in free.Orders.Where(each => each.Id is "b0" or "c0"))
            {
                var forced = Force(market, order.Id);

                Assert.DoesNotContain(forced.Errors, error => error.Code != ErrorCodes.Infeasible);
                if (whole && order.Status == OrderStatus.Accepted && forced.Value.BoundAssumes is null)
                {
                    Assert.True(forced.Value.Welfare >= free.Welfare - 0.01);
                }
            }
        });

    private static Checked<ClearingResult> Force(Market market, string id) => DayAhead.Clear(
        market with { Options = market.Options with { Force = id } }, stop: TestContext.Current.CancellationToken);
}
