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
    private readonly LinearProgram program;
    private readonly int node, weightRow, priceRow;
    private readonly CurvePoint origin;
    private readonly CurvePoint[] corners;
    private readonly HashSet<CurvePoint> added = [];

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

        // With both ends there, the program balances whenever the whole curve could.
        Add(corners[0]);
        Add(corners[^1]);
        Add(origin);
    }

    public int PriceColumn { get; }

    /// <summary>The point that would lower the program's cost most at these duals, and by how much at most.</summary>
    public (CurvePoint Point, double Gain) Best(double[] duals)
    {
        var perMw = duals[node];
        var perPrice = duals[priceRow];
        double Earned(in CurvePoint point) =>
            (perMw * (point.Supply - origin.Supply)) + (perPrice * (point.Price - origin.Price))
            - (point.Cost - origin.Cost);

        var best = origin;
        var most = 0.0;
        for (var k = 0; k < corners.Length; k++)
        {
            var isAfterSlope = k > 0 && corners[k - 1].Price < corners[k].Price
                && corners[k - 1].Supply < corners[k].Supply;
            var point = isAfterSlope ? BestOnSlope(corners[k - 1], corners[k], perMw, perPrice) : corners[k];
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
        if (!added.Add(point))
        {
            return false;
        }

        program.AddColumn(
            point.Cost - origin.Cost,
            0,
            LinearProgram.Infinity,
            new(node, point.Supply - origin.Supply),
            new(weightRow, 1),
            new(priceRow, point.Price - origin.Price));
        return true;
    }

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
