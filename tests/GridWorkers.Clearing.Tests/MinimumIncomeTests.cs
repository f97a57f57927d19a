using GridWorkers.Clearing.Lagrangian;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Search;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;
using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

/// <summary>The search for markets in which welfare wants many complex orders that no price can pay.</summary>
public sealed class MinimumIncomeTests
{
    private static readonly Feature[] PlainFeatures =
        [.. Enum.GetValues<Feature>().Except([Feature.FlowBased, Feature.Hybrid, Feature.CoarseOrders])];

    [Fact]
    public void The_optimum_lies_between_the_result_of_swaps_and_the_bound()
    {
        var tight = 0;
        var seeds = 4 * TestScale.Factor;
        Assert.All(Enumerable.Range(0, seeds), seed =>
        {
            foreach (var market in Samples(seed).Where(market => new Problem(market).Network.IsPlain))
            {
                using var context = WithAllRejected(market);
                if (context.Incumbent.Best is not null)
                {
                    var optimum = market.Clear().Welfare;
                    var bound = Bound(context, steps: 150);
                    Swaps.Run(context, Allowed(context), sweeps: 20, seed);
                    Assert.InRange(optimum, context.Incumbent.Welfare - 0.01, bound + 0.01);
                    tight += bound - context.Incumbent.Welfare <= 1 + (0.01 * Math.Abs(optimum)) ? 1 : 0;
                }
            }
        });

        // A loose bound would let anything pass.
        TestContext.Current.TestOutputHelper?.WriteLine($"Both were within 1% in {tight} markets.");
        Assert.InRange(tight, 2 * seeds, int.MaxValue);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_bound_halves_the_gap_of_the_master_problem(int side)
    {
        using var context = WithAllRejected(Plants(seed: 1, plants: 40, periods: 4, side));
        var allowed = Allowed(context);
        Dive.Run(context, [.. allowed]);
        var welfare = context.Incumbent.Welfare;
        var master = context.Solve(allowed)!.Welfare;
        Assert.InRange(Bound(context, steps: 200) - welfare, 0, (master - welfare) / 2);
    }

    [Fact]
    public void A_block_in_the_money_gives_way_so_that_a_plant_earns_its_income()
    {
        // With both, the price falls from 60 to 45. The block adds 20 × 20 to welfare, and the plant 20 × 50.
        var market = Of(("A", 1, 90, -30), ("A", 1, 45, -30), ("A", 1, 60, 50)) with
        {
            Blocks = [Block("block", 40, 20)],
            ComplexOrders = [new("plant", false, Condition.Mic, [Step("c1", "A", 1, 10, 20)]) { VariableTerm = 55 }],
        };
        using var context = WithAllRejected(market);
        Assert.True(Dive.Run(context, [Choice.On, Choice.Off]));
        Swaps.Run(context, Allowed(context), sweeps: 50, seed: 0);
        Assert.Equal([0, 1], context.Incumbent.Best!.Trade.Ratio);
        Assert.Equal((30 * 90) - (20 * 10) - (10 * 60), context.Incumbent.Welfare, 1e-6);
    }

    [Fact]
    public void A_round_beside_the_tree_improves_both_sides_and_the_same_on_every_run()
    {
        (double Welfare, double Bound) FirstRound()
        {
            using var context = WithAllRejected(Plants(seed: 2, plants: 50, periods: 3, side: 1));
            var incumbent = context.Incumbent;
            var allowed = Allowed(context);
            Dive.Run(context, [.. allowed]);
            Reinsertion.Run(context, allowed);
            var before = incumbent.Welfare;
            var tree = new BranchAndBound(context, allowed, context.Solve(allowed)!.Welfare);
            Assert.True(ConditionSearch.Suits(context, allowed));
            new ConditionSearch(context, allowed).Explore(tree, effort: 1, growth: 0.2);
            Assert.True(before < incumbent.Welfare && incumbent.Bound < tree.Bound);

            // What the tree cuts off later casts no doubt on a bound that is not the tree's.
            context.NoteCut(tree.Bound);
            Assert.False(incumbent.IsBoundInDoubt);
            return (incumbent.Welfare, incumbent.Bound);
        }

        Assert.Equal(FirstRound(), FirstRound());
    }

    private static IEnumerable<Market> Samples(int seed) =>
    [
        .. PlainFeatures.Select(feature => SmallMarkets.Of(feature, seed)),
        Markets.Random(seed),
        Markets.Random(seed, everything: true) with { Network = NetworkModel.Atc, FlowLimits = [], Links = [] },
        Plants(seed, plants: 6, periods: 3, side: seed % 2 == 0 ? 1 : -1),
    ];

    private static Choice[] Allowed(SearchContext context)
    {
        var allowed = new Choice[context.Problem.SwitchCount];
        context.Bounds.Narrow(allowed);
        return allowed;
    }

    // The bound stops at the result that it starts from, so a poor one lets a false bound show.
    private static SearchContext WithAllRejected(Market market)
    {
        var problem = new Problem(market);
        var open = new Choice[problem.SwitchCount];
        var guess = PriceGuess.Of(problem, open);
        var context = new SearchContext(problem, new(market, null), new(problem), guess) { Deadline = Deadline.Never };
        Dive.Run(context, Array.ConvertAll(open, _ => Choice.Off));
        return context;
    }

    private static double Bound(SearchContext context, int steps)
    {
        var allowed = Allowed(context);
        var bound = new ConditionBound(
            context.Problem, allowed, context.Incumbent.Best!, context.Bounds.Low, context.Bounds.High);
        bound.Descend(steps, Deadline.Never);
        return bound.Bound;
    }

    /// <summary>Plants that bid their least output below its cost. Side −1 mirrors them into buyers.</summary>
    private static Market Plants(int seed, int plants, int periods, int side)
    {
        var random = new Random(seed);
        string[] zones = ["A", "B", "C"];
        int[] hours = [.. Enumerable.Range(1, periods)];
        var places = zones.SelectMany(zone => hours.Select(t => (Zone: zone, T: t))).ToList();
        double Mirrored(double price) => Math.Round(side > 0 ? price : 200 - price, 2);
        var steps = places.SelectMany(place => Enumerable.Range(0, 20)
            .Select(_ => (place.Zone, place.T, Mirrored(random.Next(20, 150)), side * 2.0 * plants))
            .Append((place.Zone, place.T, Mirrored(200), -side * random.Next(18, 28) * plants)));
        ComplexOrder Plant(int k)
        {
            var cost = random.Next(50, 95);
            var mw = random.Next(20, 60);
            var least = Mirrored(cost * random.Next(50, 90) / 100.0);
            var own = hours.SelectMany(t => new[] { least, Mirrored(cost * 1.1) }
                .Select((price, s) => Step($"c{k}-{t}-{s}", zones[k % zones.Length], t, price, side * mw)));
            return new($"c{k}", false, side > 0 ? Condition.Mic : Condition.Mp, [.. own])
            {
                FixedTerm = side > 0 ? mw * random.Next(20) : 0,
                VariableTerm = Mirrored(cost),
                Gradient = random.Next(4) == 0 ? random.Next(10, 40) : null,
            };
        }

        return Of([.. steps]) with
        {
            Options = new() { RelativeGap = 0 },
            ComplexOrders = [.. Enumerable.Range(0, plants).Select(Plant)],
            Links =
            [
                .. places.SelectMany(from => zones.Where(to => to != from.Zone)
                    .Select(to => new Link(from.Zone, to, from.T, random.Next(3 * plants)))),
            ],
        };
    }
}
