using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Master;

/// <summary>
/// A curve as a mean of some of its points, one column each, so that its price is a column too. Mixing points that lie
/// far apart costs welfare, which keeps that price near the curve's own.
/// </summary>
/// <remarks>
/// With w a point's weight, and s, π and C its net supply, price and cost:
/// <code>
/// Σ w = 1,   net supply = Σ w·s,   price = Σ w·π,   cost = Σ w·C
/// </code>
/// </remarks>
internal sealed class CurvePoints
{
    /// <summary>Out of reach, so it takes no dual. The solver needs a bound to prove a branch infeasible.</summary>
    private const double WeightLimit = 2;

    private readonly LinearProgram program;
    private readonly int node, weightRow, priceRow;
    private readonly CurvePoint origin;
    private readonly CurvePoint[] corners;
    private readonly Dictionary<CurvePoint, int> columns = [];

    /// <summary>The corners between which its points may lie.</summary>
    private int first, last;

    /// <param name="origin">A point near the optimum. Columns count from it, which keeps their numbers small.</param>
    /// <param name="corners">The part of the curve that is worth a look, in rising order.</param>
    public CurvePoints(LinearProgram program, int node, CurvePoint origin, CurvePoint[] corners)
    {
        this.program = program;
        this.node = node;
        this.origin = origin;
        this.corners = corners;
        weightRow = program.AddRow(1, 1);
        priceRow = program.AddRow(-origin.Price, -origin.Price);
        PriceColumn = program.AddColumn(0, corners[0].Price, corners[^1].Price, new Term(priceRow, -1));
        last = corners.Length - 1;
        Add(corners[first]);
        Add(corners[last]);
        Add(origin);
    }

    public int PriceColumn { get; }

    /// <summary>Allows only the points within all of these ranges of corners.</summary>
    public void Narrow(IEnumerable<ColumnRange> ranges)
    {
        var before = (first, last);
        first = 0;
        last = corners.Length - 1;
        foreach (var range in ranges)
        {
            first = Math.Max(first, (int)range.Low);
            last = Math.Min(last, (int)range.High);
        }

        if (before == (first, last))
        {
            return;
        }

        // With both ends there, the program balances whenever that part of the curve could.
        Add(corners[first]);
        Add(corners[last]);
        foreach (var (point, column) in columns)
        {
            var isOutside = point.IsBefore(corners[first]) || corners[last].IsBefore(point);
            program.High[column] = isOutside ? 0 : WeightLimit;
        }
    }

    /// <summary>The point that would lower the program's cost most at these duals, and by how much at most.</summary>
    public (CurvePoint Point, double Gain) Best(double[] duals)
    {
        var perMw = duals[node];
        var perPrice = duals[priceRow];
        double Earned(in CurvePoint point) =>
            (perMw * (point.Supply - origin.Supply)) + (perPrice * (point.Price - origin.Price))
            - (point.Cost - origin.Cost);

        var best = corners[first];
        var most = Earned(best);
        for (var k = first + 1; k <= last; k++)
        {
            var isSlope = corners[k - 1].Price < corners[k].Price && corners[k - 1].Supply < corners[k].Supply;
            var point = isSlope ? BestOnSlope(corners[k - 1], corners[k], perMw, perPrice) : corners[k];
            if (Earned(point) is var earned && earned > most)
            {
                best = point;
                most = earned;
            }
        }

        return (best, Math.Max(0, most + duals[weightRow]));
    }

    /// <summary>False where it has a column already.</summary>
    public bool Add(CurvePoint point)
    {
        if (columns.ContainsKey(point))
        {
            return false;
        }

        columns[point] = program.AddColumn(
            point.Cost - origin.Cost,
            0,
            WeightLimit,
            new(node, point.Supply - origin.Supply),
            new(weightRow, 1),
            new(priceRow, point.Price - origin.Price));
        return true;
    }

    /// <summary>The welfare that a solution owes to a price which the curve does not have at its net supply.</summary>
    public double WorthOfMixing(Solution solution, Curve curve)
    {
        var price = solution.Value[PriceColumn];
        var (low, high) = curve.PricesFor(SupplyIn(solution));
        return last - first < 2 ? 0 : solution.Dual[priceRow] * (price - Math.Clamp(price, low, high));
    }

    /// <summary>Two ranges of corners that meet beside a solution's net supply, so that neither has its mix.</summary>
    public (ColumnRange Below, ColumnRange Above) Split(Solution solution)
    {
        var supply = SupplyIn(solution);
        var corner = Math.Clamp(Array.FindLastIndex(corners, each => each.Supply <= supply), first + 1, last - 1);
        return (new(node, first, corner), new(node, corner, last));
    }

    private double SupplyIn(Solution solution) => columns.Sum(each => each.Key.Supply * solution.Value[each.Value]);

    private static CurvePoint BestOnSlope(CurvePoint from, CurvePoint to, double perMw, double perPrice)
    {
        var mwPerPrice = (to.Supply - from.Supply) / (to.Price - from.Price);
        var price = perMw + (perPrice / mwPerPrice);
        if (price <= from.Price || price >= to.Price)
        {
            return price <= from.Price ? from : to;
        }

        return from.Toward(price, from.Supply + (mwPerPrice * (price - from.Price)));
    }
}
