using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Audit;

/// <summary>
/// Checks a result against the market's rules. It sees only the orders and the result, and shares no model with the
/// search.
/// </summary>
public static class ClearingAudit
{
    /// <summary>The broken rules; none for a valid result.</summary>
    public static IReadOnlyList<string> Check(Market market, ClearingResult result) =>
        Check(market, result, cutsCoarse: false);

    /// <param name="cutsCoarse">Whether a coarse order was cut that would have needed a clipped price.</param>
    internal static IReadOnlyList<string> Check(Market market, ClearingResult result, bool cutsCoarse)
    {
        var audit = new AuditContext(result, cutsCoarse);
        var lowest = market.Options.PriceMin - AuditContext.PriceTolerance;
        var highest = market.Options.PriceMax + AuditContext.PriceTolerance;
        foreach (var place in market.Zones.SelectMany(zone => market.Periods.Select(t => (zone, t))))
        {
            if (!audit.Prices.TryGetValue(place, out var price) || !(price >= lowest && price <= highest))
            {
                audit.Fault($"zone {place.zone} has no price within the limits in period {place.t}.");
                return audit.Faults;
            }

            var clipped = Math.Clamp(audit.Unclipped[place], market.Options.PriceMin, market.Options.PriceMax);
            if (!double.IsFinite(audit.Unclipped[place]) || Math.Abs(clipped - price) > AuditContext.PriceTolerance)
            {
                audit.Fault($"the price of zone {place.zone} in period {place.t} is not its unclipped one, clipped.");
                return audit.Faults;
            }
        }

        CheckCurves(market.Steps, result.Accepted.Step, audit);
        CheckCurves(market.Slopes, result.Accepted.Piecewise, audit);
        BlockAudit.Check(market, result, audit);
        ComplexAudit.Check(market, result, audit);
        StorageAudit.Check(market, result, audit);
        NetworkAudit.Check(market, result, audit);
        var welfare = audit.Welfare * market.Hours;
        var tolerance = 0.01 + (1e-9 * Math.Abs(welfare));
        if (!(Math.Abs(welfare - result.Welfare) <= tolerance && result.Bound >= welfare - tolerance))
        {
            var bound = result.Bound;
            audit.Fault(
                $"the welfare is {welfare:F2}, but is reported as {result.Welfare:F2} with a bound of {bound:F2}.");
        }

        return audit.Faults;
    }

    private static void CheckCurves(
        IEnumerable<CurveOrder> orders, IReadOnlyDictionary<string, double> accepted, AuditContext audit)
    {
        foreach (var order in orders)
        {
            var ratio = audit.Ratio(accepted, order.Id);
            var marginal = order.P0 + (ratio * (order.P1 - order.P0));
            var mean = 0.0;
            for (var k = 0; k < order.Length; k++)
            {
                mean += audit.Prices[(order.Zone, order.T + k)] / order.Length;
                audit.AddTrade(order.Zone, order.T + k, ratio * order.Q, (order.P0 + marginal) / 2);
            }

            var margin = Math.Sign(order.Q) * (mean - marginal);
            if (margin > 0 && order.Length > 1 && audit.MayCutCoarse)
            {
                continue;
            }

            var misplacedMw = (margin > 0 ? 1 - ratio : ratio) * Math.Abs(order.Q);
            if (Math.Abs(margin) > AuditContext.PriceTolerance && misplacedMw > AuditContext.VolumeTolerance)
            {
                audit.Fault($"order {order.Id} is accepted at {ratio} with a margin of {margin}.");
            }
        }
    }
}
