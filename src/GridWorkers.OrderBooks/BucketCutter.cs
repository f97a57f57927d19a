using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks;

/// <summary>A bucket whose price is the exact fraction <see cref="Money"/> / <see cref="Share"/>, in millionths.</summary>
internal readonly record struct ExactBucket(Int128 Money, long Share, long Power)
{
    public const long PriceUnit = 1000 * Fixed.Unit;

    /// <summary>The price in billionths, rounded half away from zero.</summary>
    public long Price => Share == 1 ? (long)Money * 1000 : (long)(((Money * 2000) + (Int128.Sign(Money) * Share)) / (2 * Share));

    public bool HasPriceOf(ExactBucket other) => Share == other.Share ? Money == other.Money : Money * other.Share == other.Money * Share;
}

/// <summary>Cuts one side of a product into an asset's buckets.</summary>
internal sealed class BucketCutter(Asset asset)
{
    private readonly long maxPower = Fixed.From(asset.MaxPowerMw);
    private readonly long size = asset.Approach == Approach.Whole ? 0 : Fixed.From(asset.BucketSizeMw!.Value);
    private readonly bool group = asset.GroupByPrice ?? true;
    private readonly List<ExactBucket> buckets = [];

    public long MaxPower => maxPower;

    /// <summary>The buckets behind the blocked volume. The list is reused by the next call.</summary>
    /// <param name="orders">Best first.</param>
    public List<ExactBucket> Cut(ReadOnlySpan<Order> orders, long blocked)
    {
        buckets.Clear();
        for (; !orders.IsEmpty && blocked >= orders[0].PowerMillionths; orders = orders[1..])
        {
            blocked -= orders[0].PowerMillionths;
        }

        if (asset.Approach == Approach.Whole)
        {
            TakeWhole(orders, blocked);
        }
        else
        {
            TakeEqual(orders, blocked);
        }

        return buckets;
    }

    private void TakeWhole(ReadOnlySpan<Order> orders, long used)
    {
        var filled = 0L;
        foreach (var order in orders)
        {
            if (filled >= maxPower && !(group && buckets[^1].Money == order.PriceMillionths))
            {
                return;
            }

            Add(new(order.PriceMillionths, 1, order.PowerMillionths - used));
            (filled, used) = (filled + order.PowerMillionths - used, 0);
        }
    }

    private void TakeEqual(ReadOnlySpan<Order> orders, long used)
    {
        for (var (next, left) = (0, maxPower); next < orders.Length && left > 0;)
        {
            var (room, power, money) = (Math.Min(size, left), 0L, Int128.Zero);
            var (best, worst) = (orders[next].PriceMillionths, 0L);
            while (next < orders.Length && power < room)
            {
                var taken = Math.Min(room - power, orders[next].PowerMillionths - used);
                worst = orders[next].PriceMillionths;
                (power, money, used) = (power + taken, money + Math.BigMul(worst, taken), used + taken);
                (next, used) = used == orders[next].PowerMillionths ? (next + 1, 0) : (next, used);
            }

            Add(asset.Approach == Approach.Max || best == worst ? new(worst, 1, power) : new(money, power, power));
            left -= power;
        }
    }

    private void Add(ExactBucket bucket)
    {
        if (group && buckets.Count > 0 && buckets[^1].HasPriceOf(bucket))
        {
            buckets[^1] = bucket with { Power = buckets[^1].Power + bucket.Power };
        }
        else
        {
            buckets.Add(bucket);
        }
    }
}
