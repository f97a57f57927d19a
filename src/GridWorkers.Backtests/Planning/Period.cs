using GridWorkers.Contracts;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Planning;

/// <summary>A change of one period's position.</summary>
/// <param name="Change">In millionths of a MW. A positive one buys.</param>
/// <param name="Price">The mean.</param>
internal readonly record struct Trade(Period Period, long Change, double Price)
{
    public Side Side => Change > 0 ? Side.Buy : Side.Sell;

    public long Power => Math.Abs(Change);

    public double Cash => -Period.MwhOf(Change) * Price;

    public double Fees => Period.MwhOf(Power) * Period.Battery.Fee;

    /// <summary>Right only until the trade is made.</summary>
    public double Gain => Cash - Fees - (Period.WearOf(Period.Position + Change) - Period.WearOf(Period.Position));

    public Leg AsLeg() => new(Period.Start, Side, FixedPoint.ToDecimal(Power), Math.Round((decimal)Price, 6));
}

/// <summary>A delivery period as the planner sees it: a position, and the buckets on offer.</summary>
internal sealed class Period(Battery battery, DateTimeOffset start, TimeSpan length)
{
    /// <summary>A position that is nearer to 0, in millionths of a MW, is left over from rounding.</summary>
    private const long Dust = 10;

    private readonly double hours = length.TotalHours;
    private Offer[] buy = [], sell = [];
    private CostCurve? curve;

    public Battery Battery => battery;

    public DateTimeOffset Start => start;

    /// <summary>In millionths of a MW.</summary>
    public long Position { get; private set; }

    public double StoredMwh { get; private set; }

    public CostCurve Curve => curve ??= CostCurve.Of(
        battery, hours, Math.Abs(Position) <= Dust ? 0 : (double)Position / FixedPoint.Unit, buy, sell);

    public double MwhOf(long power) => power * hours / FixedPoint.Unit;

    public double WearOf(long position) => battery.Wear * MwhOf(Math.Max(-position, 0));

    public void Move(long change)
    {
        Position += change;
        StoredMwh = battery.Stored(MwhOf(Position));
        curve = null;
    }

    /// <summary>Replaces one side's buckets, and says whether that could raise the best gain.</summary>
    public bool Show(Side side, ReadOnlySpan<Offer> offers)
    {
        ref var shown = ref side == Side.Buy ? ref buy : ref sell;
        if (offers.SequenceEqual(shown))
        {
            return false;
        }

        var mayGain = MayBeBetter(offers, shown, direction: side == Side.Buy ? 1 : -1);
        shown = offers.ToArray();
        curve = null;
        return mayGain;
    }

    /// <summary>The trade that stores this much more. Null where that rounds to nothing.</summary>
    public Trade? TradeFor(double mwh)
    {
        var position = (long)Math.Round(battery.AtGrid(StoredMwh + mwh) / hours * FixedPoint.Unit);
        var wanted = Math.Abs(position - Position);
        var power = 0L;
        var money = 0.0;
        foreach (var offer in position > Position ? buy : sell)
        {
            var taken = Math.Min(offer.Power, wanted - power);
            power += taken;
            money += (double)offer.Price * taken;
        }

        return power == 0
            ? null
            : new(this, Math.Sign(position - Position) * power, money / power / ExactBucket.PriceUnit);
    }

    // Where a negative price goes, so may the rule that the position keeps its sign.
    private static bool MayBeBetter(ReadOnlySpan<Offer> now, ReadOnlySpan<Offer> before, int direction)
    {
        if (before is [{ Price: < 0 }, ..] or [.., { Price: < 0 }])
        {
            return true;
        }

        // Each new bucket is compared with the worst old one that covered some of the same power.
        var (index, power, covered) = (-1, 0L, 0L);
        foreach (var offer in now)
        {
            power += offer.Power;
            while (covered < power && ++index < before.Length)
            {
                covered += before[index].Power;
            }

            if (covered < power || index < 0 || direction * (offer.Price - before[index].Price) < 0)
            {
                return true;
            }
        }

        return false;
    }
}
