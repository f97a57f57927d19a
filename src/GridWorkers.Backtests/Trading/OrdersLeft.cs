using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Trading;

/// <summary>One side of a product, less the battery's own fills, of which a recorded market knows nothing.</summary>
internal sealed class OrdersLeft
{
    private readonly Dictionary<(string? Id, long Price), long> taken = [];
    private ReadOnlyMemory<Order> orders;

    /// <summary>An order that is gone is forgotten.</summary>
    public void Replace(ReadOnlyMemory<Order> listed)
    {
        if (listed.Equals(orders))
        {
            return;
        }

        orders = listed;
        foreach (var key in taken.Keys)
        {
            if (!IsListed(key))
            {
                taken.Remove(key);
            }
        }
    }

    /// <summary>The best orders that are left, until they hold this power and the next has another price.</summary>
    public void CopyBest(long power, List<Order> best)
    {
        best.Clear();
        (long? Price, long Power) unnamed = default;
        foreach (var order in orders.Span)
        {
            if (power <= 0 && order.PriceMillionths != best[^1].PriceMillionths)
            {
                return;
            }

            var gone = taken.GetValueOrDefault(KeyOf(order));
            if (order.Id is null)
            {
                // What was taken at a price comes off its orders in turn.
                gone = unnamed.Price == order.PriceMillionths ? unnamed.Power : gone;
                unnamed = (order.PriceMillionths, Math.Max(gone - order.PowerMillionths, 0));
            }

            if (order.PowerMillionths - gone is > 0 and var left)
            {
                best.Add(new(order.PriceMillionths, left, order.Ticks, order.Id));
                power -= left;
            }
        }
    }

    /// <summary>The mean price of this power. Null where less is left.</summary>
    public double? PriceOf(long power)
    {
        var fills = Fills(power);
        return fills.Sum(fill => fill.PowerMillionths) < power
            ? null
            : fills.Sum(fill => (double)fill.PriceMillionths * fill.PowerMillionths) / power / FixedPoint.Unit;
    }

    public void Take(long power)
    {
        foreach (var fill in Fills(power))
        {
            taken[KeyOf(fill)] = taken.GetValueOrDefault(KeyOf(fill)) + fill.PowerMillionths;
        }
    }

    private static (string? Id, long Price) KeyOf(Order order) =>
        (order.Id, order.Id is null ? order.PriceMillionths : 0);

    private bool IsListed((string? Id, long Price) key)
    {
        foreach (var order in orders.Span)
        {
            if (KeyOf(order) == key)
            {
                return true;
            }
        }

        return false;
    }

    private List<Order> Fills(long power)
    {
        List<Order> best = [], fills = [];
        CopyBest(power, best);
        foreach (var order in best.TakeWhile(_ => power > 0))
        {
            fills.Add(new(order.PriceMillionths, Math.Min(order.PowerMillionths, power), order.Ticks, order.Id));
            power -= order.PowerMillionths;
        }

        return fills;
    }
}
