using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using static GridWorkers.Ranking.Tests.Grids;

namespace GridWorkers.Ranking.Tests;

public sealed class DispatchTests
{
    [Fact]
    public void A_congested_triangle_has_the_prices_and_scores_worked_by_hand()
    {
        var result = Triangle.Rank();
        var dispatch = result.Dispatch!;
        Near(
            [2100, 10, 30, 50, 40, 60],
            [dispatch.Cost, .. dispatch.Prices.Values, dispatch.Flows!["ac"], dispatch.MuPlus!["ac"]]);
        Near([30, 60, 0], result.Scores(Metric.DispatchVolume));
        Near([2400, 0, 2400], result.Scores(Metric.GammaCapacityCongestion));
        Near([0, 0, 4500], result.Scores(Metric.Scarcity));
        Near([0, 200 / 3.0 / 1e-6, 0], result.Scores(Metric.PtdfStress), room: 10);
    }

    [Fact]
    public void A_failed_node_keeps_its_lines_and_load_is_shed()
    {
        var result = new RankingRequest { Grid = Triangle, FailedNodes = ["b"] }.Rank();
        Near(
            [600 + (30 * 500), 30, 500],
            [result.Dispatch!.Cost, result.Dispatch.Shed!["c"], result.Dispatch.Prices["c"]]);
    }

    [Fact]
    public void A_phase_shift_pushes_flow_round_the_loop()
    {
        var shifter = new Line("ac", "a", "c", 100, null, double.RadiansToDegrees(0.3));
        var grid = Triangle with { Lines = [.. Triangle.Lines.Take(2), shifter] };
        Assert.Equal(50, grid.Rank(Metric.Shadow).Dispatch!.Flows!["ac"], 1e-6);
    }

    [Fact]
    public void A_given_baseline_is_scored_as_it_is()
    {
        var baseline = new Dispatch
        {
            Generation = new Dictionary<string, double> { ["cheap"] = 90 },
            Prices = new Dictionary<string, double> { ["a"] = 25, ["c"] = 900 },
        };
        var margins = new Dictionary<string, double> { ["ab"] = 1, ["ac"] = 1 };
        var result = new RankingRequest
        {
            Grid = Triangle,
            Baseline = baseline,
            CapLambda = false,
            LineMargins = margins,
            Epsilon = 1,
        }.Rank();
        Near([1350, 0, 0], result.Scores(Metric.Shadow));
        Near([3000, 0, 0], result.Scores(Metric.GammaCapacity));
        Near([0, 0, 81000], result.Scores(Metric.Scarcity));
        Near([0, 100, 0], result.Scores(Metric.PtdfStress));
        Assert.Equal(60, result.Dispatch!.Flows!["ac"], 1e-6);
    }

    [Fact]
    public void Outage_costs_equal_cold_solves() => Assert.All(Enumerable.Range(0, 25).Select(Random), grid =>
    {
        double Cost(params string[] failed) =>
            new RankingRequest { Grid = grid, Metrics = [Metric.Shadow], FailedNodes = failed }.Rank().Dispatch!.Cost;
        var usual = Cost();
        Near(
            grid.Nodes.Select(node => Cost(node.Id) - usual),
            grid.Rank(Metric.OutageCost).Scores(Metric.OutageCost),
            room: 1e-3);
    });

    // Each cheap plant reaches the hub over two lines in a row, of which the weaker one binds.
    [Fact]
    public void Hundreds_of_overloaded_lines_leave_the_prices_of_those_that_bind()
    {
        var random = new System.Random(1);
        var spokes = Enumerable.Range(0, 400)
            .Select(k => (Id: $"s{k:000}", Inner: random.Next(10, 50), Outer: random.Next(10, 50) + 0.5))
            .ToList();
        var grid = new Grid(
            [new("hub", 40_000), .. spokes.SelectMany(spoke => new Node[] { new($"m{spoke.Id}"), new(spoke.Id) })],
            [
                new("dear", "hub", 40_000) { Cost = 30 },
                .. spokes.Select(spoke => new Generator(spoke.Id, spoke.Id, 90) { Cost = 10 }),
            ],
            [
                .. spokes.Select(spoke => new Line($"i{spoke.Id}", $"m{spoke.Id}", "hub", 100, spoke.Inner)),
                .. spokes.Select(spoke => new Line($"o{spoke.Id}", spoke.Id, $"m{spoke.Id}", 100, spoke.Outer)),
            ]);
        var dispatch = grid.Rank(Metric.Shadow).Dispatch!;
        Assert.All(spokes, spoke =>
        {
            Assert.Equal(Math.Min(spoke.Inner, spoke.Outer), dispatch.Generation![spoke.Id], 1e-6);
            Assert.Equal(20, dispatch.MuPlus![(spoke.Inner < spoke.Outer ? "i" : "o") + spoke.Id], 1e-6);
            Assert.Equal(spoke.Inner < spoke.Outer ? 10 : 30, dispatch.Prices![$"m{spoke.Id}"], 1e-6);
        });
    }

    [Fact]
    public void Every_cheap_score_is_compared_with_the_outage_cost()
    {
        var agreement = Triangle.Rank(Metric.OutageCost).Agreement!.ToDictionary(each => each.Metric);
        Assert.Equal(
            (11, 1, null),
            (agreement.Count, agreement["dispatch-volume"].RankCorrelation, agreement["degree"].RankCorrelation));
        Assert.Equal(2, agreement["dispatch-volume"].TopTenOverlap);
    }

    [Theory]
    [InlineData(
        "'generators': [{'id': 'g', 'node': 'x', 'pMax': 5, 'cost': 1}]", "unknown-reference grid.generators[0].node")]
    [InlineData(
        "'generators': [{'id': 'g', 'node': 'a', 'pMax': 5, 'pMin': 6, 'cost': 1}]", "invalid grid.generators[0].pMin")]
    [InlineData(
        "'generators': [{'id': 'g', 'node': 'a', 'pMax': 5, 'pMin': 4, 'cost': 1}]", "infeasible grid.nodes[0]")]
    [InlineData(
        "'generators': [{'id': 'g', 'node': 'a', 'pMax': 5, "
        + "'costPoints': [{'mw': 0, 'cost': 0}, {'mw': 1, 'cost': 9}, {'mw': 2, 'cost': 10}]}]",
        "invalid grid.generators[0].costPoints")]
    [InlineData(
        "'lines': [{'id': 1, 'from': 'a', 'to': 'b', 'b': 2}, {'id': 2, 'from': 'a', 'to': 'b', 'b': -2}]",
        "invalid grid.nodes[1]")]
    public void A_bad_grid_is_named(string parts, string expected)
    {
        var findings = new Findings();
        var request = RankingDecoder.Decode(
            Json.Field($"{{'grid': {{'nodes': [{{'id': 'a'}}, {{'id': 'b'}}], {parts}}}}}", findings));
        Assert.Null(request is null ? null : RankingEngine.Rank(request, findings));
        Assert.Equal([expected], findings.Places());
    }
}
