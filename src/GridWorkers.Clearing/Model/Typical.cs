namespace GridWorkers.Clearing.Model;

internal static class Typical
{
    /// <summary>The median size of some prices, and at least 1: a scale that spikes leave alone.</summary>
    public static double Price(double[] prices) =>
        Math.Max(1, prices.Select(Math.Abs).Order().ElementAt(prices.Length / 2));
}
