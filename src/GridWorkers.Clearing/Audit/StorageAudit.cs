using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Audit;

/// <summary>A storage order must keep its limits, and no other schedule may earn it more.</summary>
internal static class StorageAudit
{
    public static void Check(Market market, ClearingResult result, AuditContext audit)
    {
        var schedules = (result.Storage ?? []).ToLookup(use => use.Id);
        foreach (var order in market.Storage)
        {
            if (schedules[order.Id].Select(use => use.T).SequenceEqual(market.Periods))
            {
                Check(market, order, schedules[order.Id], audit);
            }
            else
            {
                audit.Fault($"storage {order.Id} lacks a schedule for each period.");
            }
        }
    }

    private static void Check(Market market, StorageOrder order, IEnumerable<StorageUse> schedule, AuditContext audit)
    {
        var response = new BestResponse();
        var gains = new List<Term>();
        var charge = order.InitialCharge;
        var (intake, outtake) = (market.Hours * order.Efficiency, market.Hours / order.Efficiency);
        foreach (var use in schedule)
        {
            var bought = Math.Max(-use.Mw, 0) + (use.BothWaysMw ?? 0);
            var sold = Math.Max(use.Mw, 0) + (use.BothWaysMw ?? 0);
            audit.AddTrade(order.Zone, use.T, -bought, 0);
            audit.AddTrade(order.Zone, use.T, sold, order.Cost);
            charge += (intake * bought) - (outtake * sold);
            if (!(Math.Abs(charge - use.ChargeMwh) <= AuditContext.VolumeTolerance))
            {
                audit.Fault($"storage {order.Id} holds {charge} MWh after period {use.T}, not {use.ChargeMwh}.");
            }

            var price = audit.Unclipped[(order.Zone, use.T)];
            var charging = response.AddVolume(bought, -price, 0, order.MaxPower);
            var discharging = response.AddVolume(sold, price - order.Cost, 0, order.MaxPower);
            gains.AddRange(new(charging, intake), new(discharging, -outtake));
            var least = use.T == market.Periods[^1] ? 0 : -order.InitialCharge;
            response.AddLimit(0, order.MaxPower, [new(charging, 1), new(discharging, 1)]);
            response.AddLimit(least, order.Capacity - order.InitialCharge, [.. gains]);
        }

        response.Check($"storage {order.Id}", audit);
    }
}
