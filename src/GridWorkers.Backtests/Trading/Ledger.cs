using GridWorkers.Backtests.Planning;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Trading;

/// <summary>A plan that waits for its fills.</summary>
internal sealed record Decision(DateTimeOffset Time, long? Sequence, double Gain, List<Trade> Trades);

/// <summary>The accounts of one run.</summary>
internal sealed class Ledger(BacktestSettings settings)
{
    private const long TimelineStep = 5 * TimeSpan.TicksPerMinute;

    private readonly List<ScheduledPeriod> schedule = [];
    private readonly List<RunningProfit> timeline = [];
    private readonly List<TradedPlan> plans = [];
    private double cash, fees, wear, drawnMwh, plannedGain, realisedGain;
    private long filled, missed;

    /// <summary>After the last product that has closed.</summary>
    public double ChargeMwh { get; private set; } = settings.Battery.InitialChargeMwh;

    public long Decisions { get; set; }

    /// <param name="fills">At their real prices, and not made yet.</param>
    public void Fill(Decision decision, List<Trade> fills, DateTimeOffset time)
    {
        filled++;
        plannedGain += decision.Gain;
        realisedGain += fills.Sum(fill => fill.Gain);
        if (timeline is [.., var last] && last.Time.UtcTicks / TimelineStep == time.UtcTicks / TimelineStep)
        {
            timeline.RemoveAt(timeline.Count - 1);
        }

        timeline.Add(new(time, Rounded(realisedGain)));
        Keep(decision, isMissed: false, fills.Select(fill => fill.AsLeg()));
    }

    public void Miss(Decision decision)
    {
        missed++;
        Keep(decision, isMissed: true, decision.Trades.Select(trade => trade.AsLeg() with { Price = null }));
    }

    public void Close(OpenProduct product)
    {
        var period = product.Period;
        var ownWear = period.WearOf(period.Position);
        cash += product.Cash;
        fees += product.Fees;
        wear += ownWear;
        drawnMwh += Math.Max(-period.StoredMwh, 0);
        ChargeMwh += period.StoredMwh;
        schedule.Add(new(
            period.Start,
            FixedPoint.ToDecimal(period.Position),
            Rounded(ChargeMwh, digits: 4),
            product.MidPrice,
            Rounded(product.Cash - product.Fees - ownWear)));
    }

    /// <summary>Right once every product has closed.</summary>
    public BacktestRun RunOf(Asset asset) => new()
    {
        Approach = asset.Approach,
        BucketSizeMw = asset.BucketSizeMw,
        Profit = Rounded(cash - fees - wear),
        Cash = Rounded(cash),
        Fees = Rounded(fees),
        Wear = Rounded(wear),
        Cycles = Rounded(drawnMwh / settings.Battery.CapacityMwh),
        PlannedGain = Rounded(plannedGain),
        Decisions = Decisions,
        Filled = filled,
        Missed = missed,
        Days =
        [
            .. schedule.GroupBy(period => DateOnly.FromDateTime(period.DeliveryStart.UtcDateTime))
                .Select(day => new DayProfit(day.Key, Rounded(day.Sum(period => period.Profit)))),
        ],
        Timeline = timeline,
        Schedule = schedule,
        Plans = plans,
    };

    // Adding 0 turns -0 into 0.
    private static double Rounded(double value, int digits = 6) => Math.Round(value, digits) + 0.0;

    private void Keep(Decision decision, bool isMissed, IEnumerable<Leg> legs)
    {
        if (settings.KeepsPlans)
        {
            plans.Add(new(decision.Time, decision.Sequence, Rounded(decision.Gain), isMissed, legs.ToArray()));
        }
    }
}
