using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>
/// A bound for markets in which welfare wants many complex bids that no price can pay. It knows what the master problem
/// does not: more of them need a higher price, and at that price the curves leave them no room.
/// </summary>
/// <remarks>
/// It is a Lagrangian relaxation. Each zone picks its own prices from a <see cref="PriceGrid"/>, and for any
/// multipliers:
/// <code>
/// welfare ≤ Σ over zones of their <see cref="ZoneAnswer"/> + the network's rent + the prices of exclusive groups
/// </code>
/// <see cref="NetworkTerms"/> and <see cref="OrderTerms"/> have the multipliers. Every step of their descent gives a
/// bound, and it holds for cut blocks and moved ties too. The network must be <see cref="NetworkConstraints.IsPlain"/>.
/// </remarks>
internal sealed class ConditionBound
{
    /// <summary>A price's full step, as a share of the typical price.</summary>
    private const double UnitShare = 0.04;

    /// <summary>The last step of a descent, as a share of the first.</summary>
    private const double LastLength = 0.05;

    /// <summary>The first temperature, as a share of each zone's part of the gap.</summary>
    private const double TemperatureShare = 0.3;

    private readonly NetworkTerms[] network;
    private readonly OrderTerms orders;
    private readonly ZoneAnswer[] zones;
    private readonly double welfareAtNoCost, knownWelfare;

    /// <param name="near">A valid result.</param>
    /// <param name="low">With <paramref name="high"/>, bounds on the prices of every valid result.</param>
    public ConditionBound(Problem problem, Choice[] allowed, PricedTrade near, double[] low, double[] high)
    {
        knownWelfare = near.Trade.Welfare;
        var grid = new PriceGrid(problem, near.Prices, low, high);
        var unit = UnitShare * grid.TypicalPrice;
        var count = 0;
        OrderPart[] PartsOf(int k) =>
        [
            .. StepsOf(problem, k, low, high).Where(each => each.Step.Size > 0).GroupBy(each => each.Step.Node)
                .Select(here => new OrderPart(k, count++, grid.Cells[here.Key], [.. here])),
        ];

        OrderPart[][] parts = [.. allowed.Select((choice, k) => choice == Choice.Off ? [] : PartsOf(k))];
        network = [.. grid.Levels.Select((levels, t) => new NetworkTerms(problem, t, levels, near, unit))];
        orders = new(problem, parts, unit);
        var byZone = parts.SelectMany(own => own).ToLookup(part => part.Node / problem.PeriodCount);
        var ranked = Enumerable.Range(problem.Variants.Length, problem.Bids.Length)
            .Where(k => parts[k] is not [] && problem.BidAt(k).IsUniform)
            .OrderBy(k => Difficulty(problem.BidAt(k), near.Prices))
            .ToLookup(k => parts[k][0].Node / problem.PeriodCount);
        zones =
        [
            .. grid.Cells.Chunk(problem.PeriodCount).Select((cells, zone) =>
                new ZoneAnswer(zone, cells, [.. ranked[zone]], [.. byZone[zone]], orders, network)),
        ];
        welfareAtNoCost = problem.Curves.Sum(curve => curve.ValueOfAllBids);
    }

    public double Bound { get; private set; } = double.PositiveInfinity;

    /// <summary>Goes on from the multipliers that it has, in ever shorter steps.</summary>
    public void Descend(int steps, Deadline deadline)
    {
        for (var step = 0; step < steps && Bound > knownWelfare; step++)
        {
            deadline.Check();
            var bound = welfareAtNoCost + orders.Prepare() + network.Sum(period => period.Prepare());
            bound += zones.Sum(zone => zone.Earnings());
            Bound = Math.Min(Bound, bound + Tolerances.Welfare(bound));

            var length = Math.Pow(LastLength, (double)step / steps);
            var temperature = TemperatureShare * Math.Sqrt(length) * Math.Abs(Bound - knownWelfare) / zones.Length;
            Array.ForEach(zones, zone => zone.Step(length, temperature + Tolerances.Price));
            Array.ForEach(network, period => period.Step(length));
            orders.Step(length);
        }
    }

    private static IEnumerable<(BidStep Step, double Sure, double Dragged)> StepsOf(
        Problem problem, int k, double[] low, double[] high)
    {
        if (k < problem.Variants.Length)
        {
            return problem.StepsOf(k).Select(step => (step, step.Size, step.Size));
        }

        var range = new StepRange(problem.BidAt(k), problem.PeriodCount);
        range.Narrow(low, high);
        return problem.StepsOf(k).Zip(range.Sure, range.Dragged);
    }

    // About the share by which prices would have to move for its condition to hold. Any ranking gives a bound.
    private static double Difficulty(ComplexBid bid, double[] prices)
    {
        const int Halvings = 14;
        var share = 1.0;
        for (var halving = 0; halving < Halvings; halving++)
        {
            var moved = Array.ConvertAll(prices, price => price + (share * bid.Steps[0].Direction * Math.Abs(price)));
            share += Math.ScaleB(bid.Slack(bid.StepwiseResponse(moved), moved) >= 0 ? -1 : 1, -halving);
        }

        return share;
    }
}
