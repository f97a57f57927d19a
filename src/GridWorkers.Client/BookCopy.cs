using GridWorkers.Contracts.OrderBooks;
using Side = System.Collections.Generic.OrderedDictionary<string, GridWorkers.Contracts.OrderBooks.ChangedOrder>;

namespace GridWorkers.Client;

/// <summary>A publisher's own copy of its book, from which it makes snapshots.</summary>
internal sealed class BookCopy
{
    private static readonly Dictionary<string, int> Minutes = new()
    {
        ["QuarterHour"] = 15,
        ["HalfHour"] = 30,
        ["Hour"] = 60,
        ["TwoHour"] = 120,
        ["FourHour"] = 240,
    };

    private readonly SortedDictionary<(DateTimeOffset Start, DateTimeOffset End), (Side Buy, Side Sell)> products = [];

    /// <summary>Copies of the rows, each with its end, and each order with its time.</summary>
    public static List<ChangedRow> Checked(IEnumerable<ChangedRow> rows, DateTimeOffset now) =>
    [
        .. rows.Select((row, index) => new ChangedRow
        {
            DeliveryStartTime = row.DeliveryStartTime,
            DeliveryEndTime = row.DeliveryEndTime ?? row.DeliveryStartTime + LengthOf(row, $"rows[{index}]"),
            BuyOrders = Checked(row.BuyOrders, $"rows[{index}].buyOrders", now),
            SellOrders = Checked(row.SellOrders, $"rows[{index}].sellOrders", now),
        }),
    ];

    public void Apply(List<ChangedRow> rows)
    {
        foreach (var row in rows)
        {
            var period = (row.DeliveryStartTime, row.DeliveryEndTime!.Value);
            products.TryAdd(period, ([], []));
            Apply(products[period].Buy, row.BuyOrders!);
            Apply(products[period].Sell, row.SellOrders!);
        }
    }

    /// <summary>It forgets the products that are delivered and empty.</summary>
    public List<ChangedRow> Rows(DateTimeOffset now)
    {
        var past = products.Where(each => each.Key.End <= now && each.Value.Buy.Count + each.Value.Sell.Count == 0);
        past.ToList().ForEach(each => products.Remove(each.Key));
        return
        [
            .. products.Select(each => new ChangedRow
            {
                DeliveryStartTime = each.Key.Start,
                DeliveryEndTime = each.Key.End,
                BuyOrders = [.. each.Value.Buy.Values],
                SellOrders = [.. each.Value.Sell.Values],
            }),
        ];
    }

    private static void Apply(Side orders, IReadOnlyList<ChangedOrder> changes)
    {
        foreach (var order in changes)
        {
            orders.Remove(order.OrderId);
            if (!IsRemoval(order))
            {
                orders.Add(order.OrderId, order);
            }
        }
    }

    private static bool IsRemoval(ChangedOrder order) => order.Deleted == true || order.Quantity == 0;

    private static TimeSpan LengthOf(ChangedRow row, string place) => Minutes.TryGetValue(row.Type ?? "", out var known)
        ? TimeSpan.FromMinutes(known)
        : throw new ArgumentException(
            $"{place}: A row needs deliveryEndTime, or a type of {string.Join(", ", Minutes.Keys)}.");

    private static List<ChangedOrder> Checked(IReadOnlyList<ChangedOrder>? orders, string place, DateTimeOffset now)
    {
        ChangedOrder Stamped(ChangedOrder order, int index)
        {
            var isComplete = order is { Price: not null, Quantity: > 0 };
            return !string.IsNullOrEmpty(order.OrderId) && (isComplete || IsRemoval(order))
                ? order with { Timestamp = order.Timestamp ?? now }
                : throw new ArgumentException(
                    $"{place}[{index}]: An order needs an orderId and, unless it is removed, a price and a quantity.");
        }

        return [.. (orders ?? []).Select(Stamped)];
    }
}
