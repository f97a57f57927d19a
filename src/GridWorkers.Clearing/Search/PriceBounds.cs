using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Bounds each price by how far the open switches and the network could move it. An order that misses its condition even at
/// the best of those prices is off; if it was chosen, the choices have no valid result.
/// </summary>
internal sealed class PriceBounds
{
    private const int MaxRounds = 4;

    private readonly Problem problem;
    private readonly StepRange[] ranges;
    private readonly (int Offer, int Step, double Price, double Below, double Above)[][] stepsAt;
    private readonly double[] exports, imports, least, most, familySurplus;

    public PriceBounds(Problem problem)
    {
        (this.problem, var nodes) = (problem, problem.NodeCount);
        (Low, High, exports, imports, least, most) =
            (new double[nodes], new double[nodes], new double[nodes], new double[nodes], new double[nodes], new double[nodes]);
        (familySurplus, ranges) =
            (new double[problem.Lots.Length], Array.ConvertAll(problem.Offers, offer => new StepRange(offer, problem.PeriodCount)));
        foreach (var (link, (from, to)) in problem.Network.Links.Zip(problem.Network.Ends))
        {
            exports[from] += link.Capacity;
            imports[to] += link.Capacity;
        }

        var steps = problem.Offers.SelectMany((offer, index) => offer.Steps.Select((step, s) => (index, s, step)))
            .ToLookup(each => each.step.Node);
        stepsAt =
        [
            .. problem.Curves.Select((curve, node) => steps[node].OrderBy(each => each.step.Price)
                .Select(
                    each => (each.index, each.s, each.step.Price, curve.SupplyBelow(each.step.Price), curve.SupplyAbove(each.step.Price)))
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

            if (!problem.Network.IsFlowBased)
            {
                BoundPrices(choices);
            }

            var changed = false;
            foreach (var hopeless in Hopeless(choices))
            {
                if (choices[hopeless] == Choice.On)
                {
                    return false;
                }

                (choices[hopeless], changed) = (Choice.Off, true);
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
            (least[node], most[node]) = (-exports[node], imports[node]);
        }

        for (var k = 0; k < problem.Lots.Length; k++)
        {
            var sure = choices[k] == Choice.On ? problem.Lots[k].Minimum : 0;
            foreach (var (node, mw) in choices[k] == Choice.Off ? [] : problem.Lots[k].Legs)
            {
                least[node] += mw > 0 ? sure * mw : mw;
                most[node] += mw > 0 ? mw : sure * mw;
            }
        }

        for (var offer = 0; offer < ranges.Length; offer++)
        {
            ranges[offer].Update(choices[problem.Lots.Length + offer], Low, High, least, most);
        }

        for (var node = 0; node < Low.Length; node++)
        {
            (Low[node], High[node]) = (Math.Max(Low[node], Lowest(node)), Math.Min(High[node], Highest(node)));
        }
    }

    // The price can rise only while the least that all others supply leaves room for the curve.
    private double Highest(int node)
    {
        var (others, ceiling) = (least[node] - Tolerances.Volume, double.PositiveInfinity);
        foreach (var step in stepsAt[node])
        {
            if (ranges[step.Offer].LeastRise[step.Step] is var rise && step.Above + others + rise > 0)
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
        var (others, floor) = (most[node] + Tolerances.Volume, double.NegativeInfinity);
        for (var k = stepsAt[node].Length - 1; k >= 0; k--)
        {
            var step = stepsAt[node][k];
            if (ranges[step.Offer].MostFall[step.Step] is var fall && step.Below + others - fall < 0)
            {
                floor = Math.Min(step.Price, problem.Curves[node].Price[^1]);
                break;
            }

            others -= fall;
        }

        return Math.Max(floor, problem.Curves[node].Lowest(-others));
    }

    private IEnumerable<int> Hopeless(Choice[] choices)
    {
        foreach (var k in problem.ChildrenFirst.Where(k => choices[k] != Choice.Off))
        {
            var lot = problem.Lots[k];
            familySurplus[k] = lot.BestSurplus(Low, High) + (Tolerances.Tie * lot.Volume);
            foreach (var child in lot.Children)
            {
                familySurplus[k] += choices[child] == Choice.Off ? 0 : familySurplus[child];
            }

            if (familySurplus[k] < 0)
            {
                yield return k;
            }
        }

        for (var k = problem.Lots.Length; k < choices.Length; k++)
        {
            if (choices[k] != Choice.Off && (!problem.OfferAt(k).IsPossible || ranges[k - problem.Lots.Length].BestSlack(Low, High) < 0))
            {
                yield return k;
            }
        }
    }
}
