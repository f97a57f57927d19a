using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>
/// Cuts each period's prices into bands, at levels that its zones share, and each node's bands into cells. Both are
/// narrow where prices are expected and ever wider from there. A poor guess weakens the bound, but never falsifies it.
/// </summary>
/// <remarks>
/// Between two steps no volume changes, and each condition is linear in the price. So only the steps' own prices and
/// the ends of the bands need a cell, unless the curve slopes.
/// </remarks>
internal sealed class PriceGrid
{
    // As shares of the typical price.
    private const double LeastBand = 0.015, LeastCell = 0.002;

    // As shares of the distance from the expected price.
    private const double BandGrowth = 0.3, CellGrowth = 0.05;

    private readonly double[] expected, low, high;

    /// <param name="low">With <paramref name="high"/>, bounds on the prices of every valid result.</param>
    public PriceGrid(Problem problem, double[] expected, double[] low, double[] high)
    {
        this.expected = expected;
        this.low = [.. low.Zip(expected, Math.Min)];
        this.high = [.. high.Zip(expected, Math.Max)];
        TypicalPrice = Typical.Price(expected);
        var nodes = Enumerable.Range(0, problem.NodeCount);
        Levels = [.. nodes.GroupBy(problem.PeriodOf).Select(period => LevelsOf([.. period]))];
        var steps = problem.Bids.SelectMany(bid => bid.Steps).ToLookup(step => step.Node, step => step.Price);
        Cells = [.. nodes.Select(n => CellsOf(n, problem.Curves[n], steps[n], Levels[problem.PeriodOf(n)]))];
    }

    public double TypicalPrice { get; }

    /// <summary>By period, rising.</summary>
    public double[][] Levels { get; }

    /// <summary>By node, rising. The last is repeated up to a multiple of <see cref="Vectors.Width"/>.</summary>
    public PriceCell[][] Cells { get; }

    private double[] LevelsOf(int[] nodes)
    {
        double After(double price) => price
            + Math.Max(LeastBand * TypicalPrice, BandGrowth * nodes.Min(node => Math.Abs(expected[node] - price)));

        var levels = new List<double>();
        var top = nodes.Max(node => high[node]);
        for (var price = After(nodes.Min(node => low[node])); price < top; price = After(price))
        {
            levels.Add(price);
        }

        return [.. levels];
    }

    private PriceCell[] CellsOf(int node, Curve curve, IEnumerable<double> steps, double[] levels)
    {
        var corners = CurvePoint.CornersOf(curve);
        double[] breakpoints = [.. curve.Price.Concat(steps).Order()];
        var cells = new List<PriceCell>();
        for (var band = 0; band <= levels.Length; band++)
        {
            var from = band == 0 ? low[node] : Math.Max(low[node], levels[band - 1]);
            var to = band == levels.Length ? high[node] : Math.Min(high[node], levels[band]);
            double[] points = from > to ? [] : [from, .. breakpoints.Where(price => price > from && price < to), to];
            foreach (var (first, last) in Cover(node, curve, points))
            {
                var start = CurvePoint.At(curve, corners, first, double.NegativeInfinity);
                cells.Add(new(first, last, band, start, curve.SupplyAbove(last) - start.Supply));
            }
        }

        return [.. cells, .. Enumerable.Repeat(cells[^1], Vectors.Width - 1 - ((cells.Count - 1) % Vectors.Width))];
    }

    private IEnumerable<(double First, double Last)> Cover(int node, Curve curve, double[] points)
    {
        var next = 0;
        for (var first = points.FirstOrDefault(); next < points.Length;)
        {
            var limit = first + Math.Max(LeastCell * TypicalPrice, CellGrowth * Math.Abs(first - expected[node]));
            var last = first;
            while (next < points.Length && points[next] <= limit)
            {
                last = points[next++];
            }

            var slopesOn = next < points.Length && curve.SlopesAfter(curve.Floor(last));
            yield return (first, slopesOn ? limit : last);
            first = slopesOn ? limit : points.ElementAtOrDefault(next);
        }
    }
}
