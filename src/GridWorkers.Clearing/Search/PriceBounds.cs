using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Bounds each price by how far the open switches and the network could move it. An order that misses its condition
/// even at the best of those prices is off; if it was chosen, the choices have no valid result.
/// </summary>
/// <remarks>
/// At each node, the curve's net supply S(π) and that of all others sum to 0, and both rise with the price π. So
/// <code>
/// S(π) + least(π) ≤ 0 bounds π from above,   S(π) + most(π) ≥ 0 from below
/// </code>
/// </remarks>
internal sealed class PriceBounds
{
    private const int MaxRounds = 4;

    private readonly Problem problem;
    private readonly StepRange[] ranges;
    private readonly (int Bid, int Step, double Price, double Below, double Above)[][] stepsAt;
    private readonly double[] exports, imports, least, most, familySurplus;

    public PriceBounds(Problem problem)
    {
        this.problem = problem;
        var nodes = problem.NodeCount;
        Low = new double[nodes];
        High = new double[nodes];
        exports = new double[nodes];
        imports = new double[nodes];
        least = new double[nodes];
        most = new double[nodes];
        familySurplus = new double[problem.Variants.Length];
        ranges = Array.ConvertAll(problem.Bids, bid => new StepRange(bid, problem.PeriodCount));
        foreach (var (_, low, high, terms) in problem.Network.Columns)
        {
            foreach (var (node, mw) in terms)
            {
                exports[node] -= mw * (mw > 0 ? low : high);
                imports[node] += mw * (mw > 0 ? high : low);
            }
        }

        var steps = problem.Bids.SelectMany((bid, index) => bid.Steps.Select((step, s) => (index, s, step)))
            .ToLookup(each => each.step.Node);
        stepsAt =
        [
            .. problem.Curves.Select((curve, node) => steps[node].OrderBy(each => each.step.Price)
                .Select(each => (
                    each.index,
                    each.s,
                    each.step.Price,
                    curve.SupplyBelow(each.step.Price),
                    curve.SupplyAbove(each.step.Price)))
                .ToArray()),
        ];
    }

    public double[] Low { get; }

    public double[] High { get; }

    /// <summary>Makes the choices that follow from the others. False where they contradict each other.</summary>
    public bool Narrow(Choice[] choices)
    {
        Array.Fill(Low, problem.Market.Options.PriceMin);
        Array.Fill(High, problem.Market.Options.PriceMax);
        for (var round = 0; round < MaxRounds; round++)
        {
            if (!Families.Propagate(problem, choices))
            {
                return false;
            }

            if (problem.Market.Network != NetworkModel.Fbmc)
            {
                BoundPrices(choices);
            }

            var changed = false;
            foreach (var infeasible in InfeasibleSwitches(choices))
            {
                if (choices[infeasible] == Choice.On)
                {
                    return false;
                }

                choices[infeasible] = Choice.Off;
                changed = true;
            }

            if (!changed)
            {
                break;
            }
        }

        return Families.Propagate(problem, choices);
    }

    private void BoundPrices(Choice[] choices)
    {
        for (var node = 0; node < Low.Length; node++)
        {
            least[node] = -exports[node];
            most[node] = imports[node];
        }

        for (var k = 0; k < problem.Variants.Length; k++)
        {
            var sure = choices[k] == Choice.On ? problem.Variants[k].Minimum : 0;
            foreach (var (node, mw) in choices[k] == Choice.Off ? [] : problem.Variants[k].Legs)
            {
                least[node] += mw > 0 ? sure * mw : mw;
                most[node] += mw > 0 ? mw : sure * mw;
            }
        }

        for (var bid = 0; bid < ranges.Length; bid++)
        {
            ranges[bid].Update(choices[problem.Variants.Length + bid], Low, High, least, most);
        }

        for (var node = 0; node < Low.Length; node++)
        {
            Low[node] = Math.Max(Low[node], Lowest(node));
            High[node] = Math.Min(High[node], Highest(node));
        }
    }

    // The price can rise only while the least that all others supply leaves room for the curve.
    private double Highest(int node)
    {
        var others = least[node] - Tolerances.Volume;
        var ceiling = double.PositiveInfinity;
        foreach (var step in stepsAt[node])
        {
            var rise = ranges[step.Bid].LeastRise[step.Step];
            if (step.Above + others + rise > 0)
            {
                ceiling = Math.Max(step.Price, problem.Curves[node].Price[0]);
                break;
            }

            others += rise;
        }

        return Math.Min(ceiling, problem.Curves[node].Highest(-others));
    }

    private double Lowest(int node)
    {
        var others = most[node] + Tolerances.Volume;
        var floor = double.NegativeInfinity;
        for (var k = stepsAt[node].Length - 1; k >= 0; k--)
        {
            var step = stepsAt[node][k];
            var fall = ranges[step.Bid].MostFall[step.Step];
            if (step.Below + others - fall < 0)
            {
                floor = Math.Min(step.Price, problem.Curves[node].Price[^1]);
                break;
            }

            others -= fall;
        }

        return Math.Max(floor, problem.Curves[node].Lowest(-others));
    }

    private IEnumerable<int> InfeasibleSwitches(Choice[] choices)
    {
        foreach (var k in problem.ChildrenFirst.Where(k => choices[k] != Choice.Off))
        {
            var variant = problem.Variants[k];
            familySurplus[k] = variant.BestSurplus(Low, High) + (Tolerances.Tie * variant.Volume);
            foreach (var child in variant.Supporters)
            {
                familySurplus[k] += choices[child] == Choice.Off ? 0 : familySurplus[child];
            }

            if (familySurplus[k] < 0 && !problem.Forced.Contains(k))
            {
                yield return k;
            }
        }

        for (var k = problem.Variants.Length; k < choices.Length; k++)
        {
            if (choices[k] == Choice.Off)
            {
                continue;
            }

            var range = ranges[k - problem.Variants.Length];
            if (!problem.BidAt(k).IsPossible || (range.BestSlack(Low, High) < 0 && !problem.Forced.Contains(k)))
            {
                yield return k;
            }
        }
    }
}
