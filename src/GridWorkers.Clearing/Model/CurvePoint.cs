namespace GridWorkers.Clearing.Model;

/// <summary>A price, a net supply that a curve has at it, and the cost of rising to that from its least.</summary>
internal readonly record struct CurvePoint(double Price, double Supply, double Cost)
{
    /// <summary>The two ends of each of a curve's breakpoints, in rising order.</summary>
    public static CurvePoint[] CornersOf(Curve curve)
    {
        var corners = new CurvePoint[2 * curve.Price.Length];
        var last = new CurvePoint(curve.Price[0], curve.Below[0], 0);
        for (var k = 0; k < curve.Price.Length; k++)
        {
            corners[2 * k] = last = last.Toward(curve.Price[k], curve.Below[k]);
            corners[(2 * k) + 1] = last = last.Toward(curve.Price[k], curve.Above[k]);
        }

        return corners;
    }

    /// <summary>The point at a price within the limits. At a step, it is the end nearer to the other price.</summary>
    /// <param name="corners">The curve's own.</param>
    public static CurvePoint At(Curve curve, CurvePoint[] corners, double price, double other)
    {
        var supply = other < price ? curve.SupplyBelow(price) : curve.SupplyAbove(price);
        return corners[(2 * curve.Floor(price)) + 1].Toward(price, supply);
    }

    /// <summary>Whether it lies lower on their curve.</summary>
    public bool IsBefore(CurvePoint other) => Price < other.Price || (Price == other.Price && Supply < other.Supply);

    /// <summary>The point that a straight line from here leads to.</summary>
    public CurvePoint Toward(double price, double supply) =>
        new(price, supply, Cost + ((supply - Supply) * (Price + price) / 2));

    /// <summary>What the curve's orders would earn here if they were paid another price, less a constant.</summary>
    public double SurplusAt(double price) => (price * Supply) - Cost;
}
