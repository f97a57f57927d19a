using System.Runtime.InteropServices;
using GridWorkers.Backtests.Planning;
using GridWorkers.Backtests.Recordings;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Trading;

/// <summary>The products that one battery can still trade, with their buckets. A closed gate stays closed.</summary>
internal sealed class Horizon(BacktestSettings settings, Asset asset, Ledger ledger)
{
    private static readonly Side[] Sides = [Side.Buy, Side.Sell];

    private readonly BucketCutter cutter = new(asset);
    private readonly long maxPower = FixedPoint.From(asset.MaxPowerMw);
    private readonly Dictionary<DateTimeOffset, OpenProduct> open = [];
    private readonly List<Period> periods = [];
    private readonly HashSet<OpenProduct> touched = [];
    private readonly List<Order> best = [];
    private DateTimeOffset latest;

    /// <summary>In order of delivery.</summary>
    public ReadOnlySpan<Period> Periods => CollectionsMarshal.AsSpan(periods);

    public void Follow(Move move)
    {
        CloseUntil(move.Time);
        if (move.IsWhole)
        {
            var listed = move.Products.Select(product => product.Start).ToHashSet();
            foreach (var unlisted in open.Values.Where(each => !listed.Contains(each.Period.Start)))
            {
                unlisted.Replace(null);
                touched.Add(unlisted);
            }
        }

        foreach (var product in move.Products)
        {
            if (IsOpen(product.Start, latest))
            {
                var own = open.GetValueOrDefault(product.Start) ?? Add(product);
                own.Replace(product);
                touched.Add(own);
            }
        }
    }

    /// <summary>Cuts the products touched since the last call, and says whether any could gain more.</summary>
    public bool Cut()
    {
        var mayGain = false;
        foreach (var product in touched)
        {
            foreach (var side in Sides)
            {
                product[side].CopyBest(maxPower, best);
                var orders = product.IsCrossed ? [] : CollectionsMarshal.AsSpan(best);
                mayGain |= product.Period.Show(side, cutter.Offers(orders, side));
            }
        }

        touched.Clear();
        return mayGain;
    }

    /// <summary>The mean price at which a trade would be filled. Null where its product is closed or short.</summary>
    public double? PriceOf(Trade trade, DateTimeOffset time) =>
        IsOpen(trade.Period.Start, time) && open.GetValueOrDefault(trade.Period.Start) is { IsCrossed: false } product
            ? product[trade.Side].PriceOf(trade.Power)
            : null;

    public void Fill(Trade trade)
    {
        var product = open[trade.Period.Start];
        product.Fill(trade);
        touched.Add(product);
    }

    /// <summary>Hands each product whose gate has closed by then to the ledger.</summary>
    public void CloseUntil(DateTimeOffset time)
    {
        latest = time > latest ? time : latest;
        while (periods is [var first, ..] && !IsOpen(first.Start, latest))
        {
            open.Remove(first.Start, out var closed);
            periods.RemoveAt(0);
            touched.Remove(closed!);
            ledger.Close(closed!);
        }
    }

    private bool IsOpen(DateTimeOffset start, DateTimeOffset time) => start - time > settings.GateClosure;

    private OpenProduct Add(Product product)
    {
        var period = new Period(settings.Battery, product.Start, product.End - product.Start);
        periods.Insert(periods.FindLastIndex(other => other.Start < product.Start) + 1, period);
        return open[product.Start] = new(period);
    }
}
