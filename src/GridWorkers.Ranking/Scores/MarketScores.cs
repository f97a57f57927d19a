using GridWorkers.Ranking.Dispatching;
using GridWorkers.Ranking.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Ranking.Scores;

/// <summary>The scores that follow from a dispatch.</summary>
internal static class MarketScores
{
    public static double[] DispatchVolume(Operation at) => ByNode(at, g => at.Generation[g]);

    public static double[] Shadow(Operation at) => ByNode(at, g => at.Margin(g) * at.Generation[g]);

    public static double[] GammaCapacity(Operation at) => ByNode(at, g => at.Gamma(g) * at.Capacity(g));

    public static double[] GammaCapacityCongestion(Operation at)
    {
        var scores = GammaCapacity(at);
        foreach (var (k, line) in at.Grid.Grid.Lines.Index())
        {
            var rent = (line.Capacity ?? 0) * (at.MuPlus[k] + at.MuMinus[k]);
            scores[at.Grid.Tail[k]] += rent;
            scores[at.Grid.Head[k]] += rent;
        }

        return scores;
    }

    public static double[] Scarcity(Operation at, bool capped) =>
        [.. at.Grid.Grid.Nodes.Zip(at.Prices, (node, price) => node.Load * (capped ? Math.Min(price, at.Voll) : price))];

    public static double[] PtdfStress(
        Operation at, Factors factors, IReadOnlyDictionary<string, double>? margins, double epsilon, Deadline deadline)
    {
        double Tightness(int k)
        {
            var line = at.Grid.Grid.Lines[k];
            var margin = margins?.TryGetValue(line.Id, out var given) == true
                ? given
                : (line.Capacity ?? double.PositiveInfinity) - Math.Abs(at.Flows[k]);
            return 1 / (Math.Max(0, margin) + epsilon);
        }

        var capacity = ByNode(at, at.Capacity);
        var stress = PtdfNorms.Of(at.Grid, factors, at.Grid.Outwards.Where(node => capacity[node] != 0), Tightness, deadline).Weighted;
        return [.. capacity.Zip(stress, (mw, each) => mw * each)];
    }

    private static double[] ByNode(Operation at, Func<int, double> ofGenerator)
    {
        var scores = new double[at.Grid.NodeCount];
        for (var g = 0; g < at.Generation.Length; g++)
        {
            scores[at.Grid.Site[g]] += ofGenerator(g);
        }

        return scores;
    }
}
