using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Audit;

internal static class ComplexAudit
{
    public static void Check(Market market, ClearingResult result, AuditContext audit)
    {
        HashSet<(bool, string)> active =
        [
            .. result.Active.Complex.Select(id => (false, id)), .. result.Active.Scalable.Select(id => (true, id)),
        ];
        foreach (var order in market.ComplexOrders)
        {
            var accepted = order.IsScalable ? result.Accepted.ScalableStep : result.Accepted.ComplexStep;
            double[] mw = [.. order.Steps.Select(step => audit.Ratio(accepted, step.Id) * Math.Abs(step.Q))];
            if (active.Contains((order.IsScalable, order.Id)))
            {
                CheckVolumes(market, order, mw, audit);
                CheckCondition(market, order, mw, audit);
            }
            else if (mw.Sum() > 0)
            {
                audit.Fault($"order {order.Id} is inactive, and trades.");
            }
        }
    }

    private static double Margin(CurveOrder step, AuditContext audit) =>
        Math.Sign(step.Q) * (audit.Prices[(step.Zone, step.T)] - step.P0);

    private static void CheckVolumes(Market market, ComplexOrder order, double[] mw, AuditContext audit)
    {
        var response = new BestResponse();
        foreach (var (step, volume) in order.Steps.Zip(mw))
        {
            audit.AddTrade(step.Zone, step.T, Math.Sign(step.Q) * volume, step.P0);
            response.AddVolume(volume, Margin(step, audit), 0, Math.Abs(step.Q));
        }

        var levels = Enumerable.Range(0, mw.Length).ToLookup(s => order.Steps[s].T, s => new Term(s, 1));
        foreach (var (t, least) in order.MinimumPower)
        {
            response.AddLimit(least, LinearProgram.Infinity, [.. levels[t]]);
        }

        foreach (var (before, t) in order.Gradient is null ? [] : market.Periods.Zip(market.Periods.Skip(1)))
        {
            response.AddLimit(
                -order.Gradient!.Value,
                order.Gradient.Value,
                [.. levels[t], .. levels[before].Select(term => term with { Value = -1 })]);
        }

        response.Check($"order {order.Id}", audit);
    }

    private static void CheckCondition(Market market, ComplexOrder order, double[] mw, AuditContext audit)
    {
        double Total(Func<CurveOrder, double> perMwh) =>
            market.Hours * order.Steps.Zip(mw, (step, volume) => volume * perMwh(step)).Sum();
        var paid = Total(step => audit.Prices[(step.Zone, step.T)]);
        var term = order.FixedTerm + Total(step => order.IsScalable ? step.P0 : order.VariableTerm);
        var slack = order.Condition switch
        {
            Condition.Mic => paid - term,
            Condition.Mp => term - paid,
            _ => Total(step => Margin(step, audit)),
        };
        var isMissed = slack < -Total(_ => AuditContext.PriceTolerance) - AuditContext.RatioTolerance;
        if (isMissed && order.Id != market.Options.Force)
        {
            audit.Fault($"order {order.Id} misses its condition by {-slack:F2}.");
        }

        if (market.Options.FixedTermInWelfare && order is { IsScalable: true, Condition: not Condition.LoadGradient })
        {
            audit.Welfare += (order.Condition == Condition.Mp ? 1 : -1) * order.FixedTerm / market.Hours;
        }
    }
}
