using GridWorkers.Backtests.Planning;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests;

/// <summary>Plans a battery's trades on one set of buckets, as each decision of a backtest does.</summary>
public static class Planner
{
    /// <summary>
    /// The changes of position with the greatest gain. A period buys or sells, never both, and a crossed one does
    /// neither. One with a negative price may keep the sign of its position, where 0 counts as charging.
    /// </summary>
    /// <param name="periods">In order of delivery, with none overlapping.</param>
    /// <param name="positions">The MW traded already, by delivery start. A positive one charges.</param>
    public static Checked<Plan> Plan(
        Battery battery,
        IReadOnlyList<PeriodBuckets> periods,
        IReadOnlyDictionary<DateTimeOffset, decimal>? positions = null)
    {
        ArgumentNullException.ThrowIfNull(battery);
        ArgumentNullException.ThrowIfNull(periods);
        positions ??= new Dictionary<DateTimeOffset, decimal>();
        var findings = new Findings();
        SettingRules.Check(battery, findings);
        PeriodRules.Check(periods, positions, findings);
        if (findings.HasErrors)
        {
            return new(null, findings.Errors, findings.Warnings);
        }

        Period[] planned = [.. periods.Select(each => PeriodOf(each, battery, positions))];
        PeriodRules.WarnOfLimits(battery, planned, findings);
        var (gain, trades) = new TradeSearch(battery).Best(planned, battery.InitialChargeMwh);
        return new(new Plan(gain, trades.ConvertAll(trade => trade.AsLeg())), [], findings.Warnings);
    }

    private static Period PeriodOf(
        PeriodBuckets buckets, Battery battery, IReadOnlyDictionary<DateTimeOffset, decimal> positions)
    {
        static Offer[] Offers(IEnumerable<Bucket> side) =>
            [.. side.Select(each => new Offer(FixedPoint.From(each.Price * 1000), FixedPoint.From(each.MaxVolumeMw)))];

        var period = new Period(battery, buckets.DeliveryStart, buckets.DeliveryEnd - buckets.DeliveryStart);
        period.Move(FixedPoint.From(positions.GetValueOrDefault(buckets.DeliveryStart)));
        if (!PeriodRules.IsCrossed(buckets))
        {
            period.Show(Side.Buy, Offers(buckets.Buy));
            period.Show(Side.Sell, Offers(buckets.Sell));
        }

        return period;
    }
}
