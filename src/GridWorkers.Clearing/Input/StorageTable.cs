using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Input;

internal static class StorageTable
{
    private const int Zone = 1, Power = 2, Capacity = 3, Efficiency = 4, Initial = 5, Cost = 6;
    private const double Most = ClearingLimits.MaxMagnitude;

    public static List<StorageOrder> Read(JsonField list, IndexSets sets)
    {
        string[] columns =
            ["id", IndexSets.ZoneColumn, "max_power", "capacity", "efficiency", "initial_charge", "cost"];
        var table = new JsonTable(list, ClearingLimits.MaxStorageOrders, columns);
        var orders = new List<StorageOrder>();
        var ids = new HashSet<string>();
        while (table.Next())
        {
            var capacity = table.Number(Capacity, 0, Most);
            orders.Add(new(table.NewId(ids), sets.OrderZone(table, Zone), table.Number(Power, 0, Most), capacity)
            {
                Efficiency = table.OptionalNumber(Efficiency, 0.01, 1) ?? 1,
                InitialCharge = table.OptionalNumber(Initial, 0, double.IsNaN(capacity) ? Most : capacity) ?? 0,
                Cost = table.OptionalNumber(Cost, 0, Most) ?? 0,
            });
        }

        return orders;
    }
}
