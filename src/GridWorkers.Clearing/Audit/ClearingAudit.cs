using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Audit;

/// <summary>
/// Checks a result against the market's rules. It sees only the orders and the result, and shares no model with the search.
/// </summary>
public static class ClearingAudit
{
    /// <summary>The broken rules; none for a valid result.</summary>
    public static IReadOnlyList<string> Check(Market market, ClearingResult result)
    {
        var tally = new Tally(result);
        foreach (var place in market.Zones.SelectMany(zone => market.Periods.Select(t => (zone, t))))
        {
            if (!tally.Prices.TryGetValue(place, out var price)
                || !(price >= market.Options.PriceMin - Tally.PriceRoom && price <= market.Options.PriceMax + Tally.PriceRoom))
            {
                tally.Fault($"zone {place.zone} has no price within the limits in period {place.t}.");
                return tally.Faults;
            }
        }

        CheckCurves(market.Steps, result.Accepted.Step, tally);
        CheckCurves(market.Slopes, result.Accepted.Piecewise, tally);
        BlockAudit.Check(market, result, tally);
        ComplexAudit.Check(market, result, tally);
        NetworkAudit.Check(market, result, tally);
        var welfare = tally.Welfare * market.Hours;
        var room = 0.01 + (1e-9 * Math.Abs(welfare));
        if (!(Math.Abs(welfare - result.Welfare) <= room && result.Bound >= welfare - room))
        {
            tally.Fault($"the welfare is {welfare:F2}, but is reported as {result.Welfare:F2} with a bound of {result.Bound:F2}.");
        }

        return tally.Faults;
    }

    private static void CheckCurves(IEnumerable<CurveOrder> orders, IReadOnlyDictionary<string, double> accepted, Tally tally)
    {
        foreach (var order in orders)
        {
            var ratio = tally.Ratio(accepted, order.Id);
            var marginal = order.P0 + (ratio * (order.P1 - order.P0));
            var margin = Math.Sign(order.Q) * (tally.Prices[(order.Zone, order.T)] - marginal);
            tally.Book(order.Zone, order.T, ratio * order.Q, (order.P0 + marginal) / 2);
            if (Math.Abs(margin) > Tally.PriceRoom && (margin > 0 ? 1 - ratio : ratio) * Math.Abs(order.Q) > Tally.VolumeRoom)
            {
                tally.Fault($"order {order.Id} is accepted at {ratio} with a margin of {margin}.");
            }
        }
    }
}
