using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Requests;

/// <summary>
/// Reports what a <see cref="Market"/> can say and the tables have no cell for, so that the decoder would never see it.
/// </summary>
internal static class TableFit
{
    public static void Check(Market market, Findings findings)
    {
        var periods = market.Periods.ToHashSet();
        void CheckPeriod(int t, string path)
        {
            if (!periods.Contains(t))
            {
                findings.Error(ErrorCodes.UnknownReference, path, $"Period {t} is not among the market's periods.");
            }
        }

        CheckSteps(market.Steps, "steps", findings);
        foreach (var (index, block) in market.Blocks.Index())
        {
            foreach (var (k, leg) in block.Profile.Index())
            {
                CheckPeriod(leg.T, $"blocks[{index}].profile[{k}]");
            }
        }

        foreach (var (index, order) in market.ComplexOrders.Index())
        {
            CheckSteps(order.Steps, $"complexOrders[{index}].steps", findings);
            CheckKind(order, $"complexOrders[{index}]", findings);
            foreach (var t in order.MinimumPower.Keys)
            {
                CheckPeriod(t, $"complexOrders[{index}].minimumPower[{t}]");
            }
        }

        CheckNetwork(market, findings);
    }

    private static void CheckSteps(IReadOnlyList<CurveOrder> steps, string path, Findings findings)
    {
        foreach (var (index, _) in steps.Index().Where(step => !step.Item.P0.Equals(step.Item.P1)))
        {
            findings.Error(ErrorCodes.Invalid, $"{path}[{index}].p1", "A step has one price: P1 must equal P0.");
        }
    }

    private static void CheckKind(ComplexOrder order, string path, Findings findings)
    {
        if (order is { IsScalable: true, VariableTerm: not 0 })
        {
            findings.Error(ErrorCodes.Invalid, $"{path}.variableTerm", "A scalable order has no variable term.");
        }

        if (order is { IsScalable: false, MinimumPower.Count: > 0 })
        {
            findings.Error(ErrorCodes.Invalid, $"{path}.minimumPower", "Only a scalable order has a minimum power.");
        }
    }

    private static void CheckNetwork(Market market, Findings findings)
    {
        foreach (var zone in market.Regions.Keys.Except(market.Zones))
        {
            findings.Error(
                ErrorCodes.UnknownReference,
                $"regions.{zone}",
                $"Zone {UserText.Quote(zone)} is not among the market's zones. {Names.Hint(zone, market.Zones)}");
        }

        foreach (var rows in market.LineSets.Index().GroupBy(set => set.Item.Id))
        {
            var members = rows.First().Item.Members.ToHashSet();
            foreach (var (index, _) in rows.Where(set => !members.SetEquals(set.Item.Members)))
            {
                findings.Error(
                    ErrorCodes.Invalid, $"lineSets[{index}].members", "A set has the same lines in every period.");
            }
        }
    }
}
