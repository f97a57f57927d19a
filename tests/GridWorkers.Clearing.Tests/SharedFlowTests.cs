using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

public sealed class SharedFlowTests
{
    private static readonly Market Trade =
        Of(("A", 1, 5, 300), ("B", 1, 80, -120)) with { Options = new() { ShareFlows = true } };

    [Theory]
    [InlineData(null, 60, 60)]
    [InlineData(25.0, 25, 95)]
    public void Parallel_lines_share_a_flow_as_far_as_their_capacities_let_them(double? capacity, double x, double y)
    {
        Line[] lines = [new("x", "A", "B", 1, new(capacity, null)), new("y", "A", "B", 1, new(null, null))];

        var flows = (Trade with { Lines = lines }).ClearsAt(9000).LineFlows!;

        Assert.Equal(x, flows[0].Flow, 1e-3);
        Assert.Equal(y, flows[1].Flow, 1e-3);
    }

    [Fact]
    public void A_third_goes_round_a_triangle()
    {
        Link[] links = [new("A", "B", 1, 500), new("A", "C", 1, 500), new("C", "B", 1, 500)];

        var flows = (Trade with { Zones = ["A", "B", "C"], Links = links }).ClearsAt(9000).Flows;

        Assert.Equal([80, 40, 40], flows.Select(flow => Math.Round(flow.Flow, 2)));
    }

    [Fact]
    public void Sharing_flows_changes_no_welfare() =>
        Assert.All(Enumerable.Range(0, 60 * TestScale.Factor), seed =>
        {
            var market = Markets.Random(seed, everything: true);

            var shared = (market with { Options = market.Options with { ShareFlows = true } }).Clear();

            Assert.Equal(market.Clear().Welfare, shared.Welfare, 0.01);
        });
}
