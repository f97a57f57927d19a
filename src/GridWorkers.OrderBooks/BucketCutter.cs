using System.Runtime.InteropServices;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks.Claims;

namespace GridWorkers.OrderBooks;

/// <summary>
/// A bucket whose price is the exact fraction <see cref="Money"/> / <see cref="Divisor"/>, in millionths.
/// </summary>
internal readonly record struct ExactBucket(Int128 Money, long Divisor, long Power)
{
    public const long PriceUnit = 1000 * FixedPoint.Unit;

    /// <summary>The price in billionths, rounded half away from zero.</summary>
    public long Price => Divisor == 1
        ? (long)Money * 1000
        : (long)(((Money * 2000) + (Int128.Sign(Money) * Divisor)) / (2 * Divisor));

    public bool HasPriceOf(ExactBucket other) =>
        Divisor == other.Divisor ? Money == other.Money : Money * other.Divisor == other.Money * Divisor;
}

/// <summary>A bucket as an event gives it: the price in billionths, and the power in millionths.</summary>
internal readonly record struct Offer(long Price, long Power);

/// <summary>Cuts one side of a product into an asset's buckets.</summary>
/// <remarks>
/// Lay the orders end to end, best first, so that p(x) is the price of the x-th MW. With B MW blocked, a bucket size S
/// and a maximum power P, bucket k covers x from a = B + k·S to b = B + min((k + 1)·S, P), or to the book's end.
/// <code>
/// vwap:   price = ∫ p(x) dx / (b − a), from a to b
/// max:    price = p(b), the worst in the bucket
/// whole:  one bucket for each order behind B, uncut, until they hold at least P
/// </code>
/// Grouping merges neighbours of exactly the same price.
/// </remarks>
internal sealed class BucketCutter(Asset asset)
{
    private readonly long maxBuy = FixedPoint.From(asset.MaxBuyMw ?? asset.MaxPowerMw);
    private readonly long maxSell = FixedPoint.From(asset.MaxSellMw ?? asset.MaxPowerMw);
    private readonly long size = asset.Approach == Approach.Whole ? 0 : FixedPoint.From(asset.BucketSizeMw ?? 0);
    private readonly bool group = asset.GroupByPrice ?? true;
    private readonly List<ExactBucket> buckets = [];
    private readonly List<Offer> offers = [];

    /// <summary>The buckets that the asset sees on one side. The next call overwrites them.</summary>
    public ReadOnlySpan<Offer> Offers(ClaimedProduct period, Side side)
    {
        var (orders, blocked) = period[side].SeenBy(asset.AssetId);
        return Offers(orders.Span, side, blocked, isUntraded: period.Product.Start > asset.LastTradedStart);
    }

    /// <inheritdoc cref="Offers(ClaimedProduct, Side)"/>
    /// <param name="orders">The best first.</param>
    public ReadOnlySpan<Offer> Offers(ReadOnlySpan<Order> orders, Side side, long blocked = 0, bool isUntraded = false)
    {
        var maxPower = side == Side.Buy ? maxBuy : maxSell;
        Cut(maxPower == 0 ? [] : orders, blocked, maxPower);

        // A period that is not traded yet has a thin book, which must not limit the plan.
        offers.Clear();
        foreach (var bucket in buckets)
        {
            offers.Add(new(bucket.Price, isUntraded ? maxPower : bucket.Power));
        }

        return CollectionsMarshal.AsSpan(offers);
    }

    private void Cut(ReadOnlySpan<Order> orders, long blocked, long maxPower)
    {
        buckets.Clear();
        for (; !orders.IsEmpty && blocked >= orders[0].PowerMillionths; orders = orders[1..])
        {
            blocked -= orders[0].PowerMillionths;
        }

        if (asset.Approach == Approach.Whole)
        {
            TakeWhole(orders, blocked, maxPower);
        }
        else
        {
            TakeEqual(orders, blocked, maxPower);
        }
    }

    private void TakeWhole(ReadOnlySpan<Order> orders, long used, long maxPower)
    {
        var filled = 0L;
        foreach (var order in orders)
        {
            if (filled >= maxPower && !JoinsLastBucket(order))
            {
                return;
            }

            Add(new(order.PriceMillionths, 1, order.PowerMillionths - used));
            filled += order.PowerMillionths - used;
            used = 0;
        }
    }

    private bool JoinsLastBucket(Order order) => group && buckets[^1].Money == order.PriceMillionths;

    private void TakeEqual(ReadOnlySpan<Order> orders, long used, long maxPower)
    {
        var next = 0;
        var left = maxPower;
        while (next < orders.Length && left > 0)
        {
            var room = Math.Min(size, left);
            var power = 0L;
            var money = Int128.Zero;
            var best = orders[next].PriceMillionths;
            var worst = 0L;
            while (next < orders.Length && power < room)
            {
                var taken = Math.Min(room - power, orders[next].PowerMillionths - used);
                worst = orders[next].PriceMillionths;
                power += taken;
                money += Math.BigMul(worst, taken);
                used += taken;
                if (used == orders[next].PowerMillionths)
                {
                    next++;
                    used = 0;
                }
            }

            var pricedAtWorst = asset.Approach == Approach.Max || best == worst;
            Add(pricedAtWorst ? new(worst, 1, power) : new(money, power, power));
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
