using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Backtests.Tests;

public sealed class PlannerPropertyTests
{
    private const double Money = 2e-3, Energy = 1e-5;

    /// <param name="level">About 0, a fee with no wear breaks convexity though no price is negative.</param>
    [Theory]
    [InlineData(1, 50, 40)]
    [InlineData(2, -30, 80)]
    [InlineData(3, 0, 10)]
    [InlineData(4, 3, 0)]
    public void A_plan_is_feasible_and_as_good_as_an_integer_programs(int seed, int level, int swing)
    {
        var random = new Random(seed);
        var traded = 0;
        for (var trial = 0; trial < 100 * TestScale.Factor; trial++)
        {
            var battery = RandomBattery(random);
            var periods = RandomPeriods(random, level, swing);
            var positions = RandomPositions(random, battery, periods);

            var plan = Planner.Plan(battery, periods, positions).Value;

            var least = IntegerPlan.BestGain(battery, periods, positions, negativePricesKeepSign: true);
            var most = IntegerPlan.BestGain(battery, periods, positions, negativePricesKeepSign: false);
            Assert.InRange(plan.Gain, least - Money, most + Money);
            Assert.Equal(plan.Gain, CheckedGain(battery, periods, positions, plan), Money);
            traded += plan.Legs.Count > 1 ? 1 : 0;
        }

        Assert.True(traded > 20);
    }

    private static double CheckedGain(
        Battery battery, List<PeriodBuckets> periods, Dictionary<DateTimeOffset, decimal> positions, Plan plan)
    {
        var charge = battery.InitialChargeMwh;
        var gain = 0.0;
        foreach (var period in periods)
        {
            var hours = (period.DeliveryEnd - period.DeliveryStart).TotalHours;
            var before = (double)positions[period.DeliveryStart];
            var after = before;
            if (plan.Legs.SingleOrDefault(each => each.DeliveryStart == period.DeliveryStart) is { } leg)
            {
                var sign = leg.Side == Side.Buy ? 1 : -1;
                var left = leg.Mw;
                foreach (var bucket in leg.Side == Side.Buy ? period.Buy : period.Sell)
                {
                    var taken = Math.Min(left, bucket.MaxVolumeMw);
                    gain -= ((sign * (double)bucket.Price) + battery.Fee) * (double)taken * hours;
                    left -= taken;
                }

                Assert.Equal(0, left);
                after += sign * (double)leg.Mw;
            }

            gain -= battery.Wear * hours * (Math.Max(-after, 0) - Math.Max(-before, 0));
            charge += Stored(battery, after * hours);
            Assert.InRange(Math.Abs(after), 0, battery.MaxPowerMw + Energy);
            Assert.InRange(charge, -Energy, battery.CapacityMwh + Energy);
        }

        return gain;
    }

    private static double Stored(Battery battery, double mwh) =>
        mwh > 0 ? mwh * battery.Efficiency : mwh / battery.Efficiency;

    private static Battery RandomBattery(Random random)
    {
        double OneOf(params double[] choices) => choices[random.Next(choices.Length)];
        var capacity = OneOf(1, 2.5, 10);
        return new()
        {
            CapacityMwh = capacity,
            InitialChargeMwh = capacity * OneOf(0, 0.4, 1),
            MaxPowerMw = OneOf(1, 3, 5),
            Efficiency = OneOf(0.6, 0.95, 1),
            Wear = OneOf(0, 0, 4),
            Fee = OneOf(0, 0.09, 3),
        };
    }

    private static List<PeriodBuckets> RandomPeriods(Random random, int level, int swing)
    {
        List<Bucket> Side(decimal best, int direction) =>
        [
            .. Enumerable.Range(0, random.Next(4))
                .Select(_ => random.Next(4))
                .Order()
                .Select(step => new Bucket(best + (direction * step), random.Next(1, 30) / 10m)),
        ];

        var periods = new List<PeriodBuckets>();
        var start = QuarterHour.Noon;
        for (var count = random.Next(2, 8); count > 0; count--)
        {
            var middle = level + random.Next(-swing, swing + 1);
            var end = start.AddMinutes(15 * random.Next(1, 5));
            periods.Add(new(start, end, Side(middle, 1), Side(middle, -1), 0, 0));
            start = end;
        }

        return periods;
    }

    private static Dictionary<DateTimeOffset, decimal> RandomPositions(
        Random random, Battery battery, List<PeriodBuckets> periods)
    {
        var positions = new Dictionary<DateTimeOffset, decimal>();
        var charge = battery.InitialChargeMwh;
        foreach (var period in periods)
        {
            var mw = (decimal)battery.MaxPowerMw * random.Next(-5, 6) / 5;
            var after = charge + Stored(battery, (double)mw * (period.DeliveryEnd - period.DeliveryStart).TotalHours);
            var fits = after >= 0 && after <= battery.CapacityMwh;
            positions[period.DeliveryStart] = fits ? mw : 0;
            charge = fits ? after : charge;
        }

        return positions;
    }
}
