using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Search;
using GridWorkers.Solvers;
using static GridWorkers.Clearing.Tests.Markets;

namespace GridWorkers.Clearing.Tests;

/// <summary>The search for markets whose blocks are large beside their curves.</summary>
public sealed class LargeBlockTests
{
    /// <summary>It has a branch that the solver proves infeasible only where the weights are bounded.</summary>
    private const int SeedWithHardProof = 255;

    [Fact]
    public void It_proves_the_optimum_that_the_plain_tree_proves() =>
        Assert.All(Enumerable.Range(0, 40 * TestScale.Factor).Append(SeedWithHardProof), seed =>
        {
            var market = Generate(seed, periods: 3, blocks: 10);
            var plain = Search(market, ExactSearch.Run);
            var priced = Search(market, (context, allowed) => PricedSearch.Run(context, allowed, int.MaxValue));
            Assert.Equal(plain.Welfare, priced.Welfare, 1e-3);
            Assert.Equal(plain.Welfare, priced.Bound, 1e-3);
        });

    [Fact]
    public void Its_two_threads_take_the_same_course_on_every_run()
    {
        var market = Generate(seed: 4, periods: 12, blocks: 90);
        Incumbent FirstRound() => Search(market, (context, allowed) => PricedSearch.Run(context, allowed, 1));
        var first = FirstRound();
        var second = FirstRound();
        Assert.Equal(first.Iterations, second.Iterations);
        Assert.Equal(first.Best!.Trade.Ratio, second.Best!.Trade.Ratio);
    }

    // It starts from the worst result, so that the tree has to find the best one itself.
    private static Incumbent Search(Market market, Action<SearchContext, Choice[]> search)
    {
        var problem = new Problem(market);
        var incumbent = new Incumbent(market, null);
        var allowed = new Choice[problem.SwitchCount];
        var guess = PriceGuess.Of(problem, allowed);
        using var context = new SearchContext(problem, incumbent, new(problem), guess) { Deadline = Deadline.Never };
        Assert.True(Dive.Run(context, Array.ConvertAll(allowed, _ => Choice.Off)));
        search(context, allowed);
        return incumbent;
    }

    private static Market Generate(int seed, int periods, int blocks)
    {
        var random = new Random(seed);
        string[] zones = seed % 2 == 0 ? ["A"] : ["A", "B"];
        var places = zones.SelectMany(zone => Enumerable.Range(1, periods).Select(t => (Zone: zone, T: t))).ToList();
        double Price() => random.Next(1000, 9000) / 100.0;
        var steps = places.SelectMany(place => Enumerable.Range(0, 12)
            .Select(k => (place.Zone, place.T, Price(), random.Next(5, 25) * (k % 2 == 0 ? 1.0 : -1))));
        CurveOrder Slope((string Zone, int T) place, int k) => new($"p{k}", place.Zone, place.T, 20, 80, 40);
        Block Block(int k)
        {
            var type = k == 0 ? BlockType.Normal : (BlockType)Math.Max(0, random.Next(-2, 5));
            var mw = (random.Next(3) == 0 ? -1.0 : 1) * random.Next(3, 60);
            var first = random.Next(periods);
            var span = Enumerable.Range(first + 1, random.Next(periods - first) + 1);
            return new(
                $"b{k}",
                zones[random.Next(zones.Length)],
                type,
                type == BlockType.Linked ? $"b{random.Next(k)}" : $"{type}{random.Next(2)}",
                (Price() / 2) + 25 - (5 * Math.Sign(mw)),
                seed % 3 == 0 && random.Next(3) == 0 ? 0.5 : 1,
                [.. span.Select(t => (t, mw))]);
        }

        return Of([.. steps]) with
        {
            Options = new() { RelativeGap = 0 },
            Blocks = [.. Enumerable.Range(0, blocks).Select(Block)],
            Slopes = [.. places.Where(_ => seed % 5 < 2).Select(Slope)],
            Links =
            [
                .. places.SelectMany(from => zones.Where(to => to != from.Zone)
                    .Select(to => new Link(from.Zone, to, from.T, random.Next(30)))),
            ],
        };
    }
}
