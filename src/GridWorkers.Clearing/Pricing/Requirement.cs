using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Pricing;

/// <summary>
/// What an accepted order asks of the prices: Σ terms × price ≥ need, scaled so that a shortfall is per MWh.
/// </summary>
internal sealed record Requirement(int Switch, Term[] Terms, double Need, double Volume)
{
    /// <summary>One for each accepted block, with its descendants, and for each active bid.</summary>
    public static List<Requirement> Of(Problem problem, Trade trade)
    {
        var all = new List<Requirement>();
        var sum = new Accumulator(problem.NodeCount);
        for (var k = 0; k < problem.SwitchCount; k++)
        {
            if (trade.Ratio[k] > 0 && !problem.Forced.Contains(k))
            {
                all.Add(k < problem.Variants.Length
                    ? OfFamily(problem, trade, k, sum)
                    : OfBid(problem.BidAt(k), trade.StepMw[k - problem.Variants.Length], k, sum));
            }
        }

        return all;
    }

    /// <summary>
    /// The switches that lose more than <paramref name="tolerance"/> per MWh, the largest loss first.
    /// </summary>
    public static List<int> Violators(
        IEnumerable<Requirement> requirements, Func<Requirement, double> marginOf, double tolerance) =>
    [
        .. requirements.Select(requirement => (requirement.Switch, Margin: marginOf(requirement)))
            .Where(order => order.Margin < -tolerance).OrderBy(order => order.Margin).Select(order => order.Switch),
    ];

    /// <summary>
    /// The margin per MWh at the best prices within the bounds; with the bounds swapped, at the worst.
    /// </summary>
    public double Margin(IReadOnlyList<double> low, IReadOnlyList<double> high)
    {
        var total = -Need;
        foreach (var (node, weight) in Terms)
        {
            total += weight * (weight > 0 ? high[node] : low[node]);
        }

        return total;
    }

    private static Requirement OfFamily(Problem problem, Trade trade, int head, Accumulator sum)
    {
        var family = new Stack<int>([head]);
        while (family.TryPop(out var member))
        {
            var variant = problem.Variants[member];
            var legs = variant.Parts.SelectMany(part => part.Legs, (part, leg) => (part.Block, leg));
            foreach (var (block, (node, mw)) in legs)
            {
                sum.Add(node, trade.Ratio[member] * mw, block.Price);
            }

            foreach (var child in variant.Supporters.Where(child => trade.Ratio[child] > 0))
            {
                family.Push(child);
            }
        }

        return sum.Close(head, 0);
    }

    private static Requirement OfBid(ComplexBid bid, double[] mw, int @switch, Accumulator sum)
    {
        for (var s = 0; s < mw.Length; s++)
        {
            sum.Add(bid.Steps[s].Node, mw[s] * bid.Steps[s].Direction, bid.Steps[s].Level);
        }

        return sum.Close(@switch, bid.Need);
    }

    private sealed class Accumulator(int nodeCount)
    {
        private readonly double[] weights = new double[nodeCount];
        private readonly List<int> touched = [];
        private double need, volume;

        public void Add(int node, double mw, double level)
        {
            if (weights[node] == 0)
            {
                touched.Add(node);
            }

            weights[node] += mw;
            need += mw * level;
            volume += Math.Abs(mw);
        }

        public Requirement Close(int @switch, double fixedNeed)
        {
            var scale = volume > 0 ? volume : 1;
            var terms = new List<Term>(touched.Count);
            foreach (var node in touched)
            {
                if (weights[node] != 0)
                {
                    terms.Add(new(node, weights[node] / scale));
                    weights[node] = 0;
                }
            }

            var requirement = new Requirement(@switch, [.. terms], (need + fixedNeed) / scale, scale);
            need = 0;
            volume = 0;
            touched.Clear();
            return requirement;
        }
    }
}
