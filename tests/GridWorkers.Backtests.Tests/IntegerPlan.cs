using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Solvers;

namespace GridWorkers.Backtests.Tests;

/// <summary>The planner's problem as an integer program, which shares no code with it.</summary>
internal static class IntegerPlan
{
    /// <param name="negativePricesKeepSign">Whether a period with a negative price must keep its sign.</param>
    public static double BestGain(
        Battery battery,
        IReadOnlyList<PeriodBuckets> periods,
        IReadOnlyDictionary<DateTimeOffset, decimal> positions,
        bool negativePricesKeepSign)
    {
        var program = new LinearProgram();
        var integers = new List<int>();
        var stored = new List<Term>();
        var power = battery.MaxPowerMw;
        var wearBefore = 0.0;
        foreach (var period in periods)
        {
            var hours = (period.DeliveryEnd - period.DeliveryStart).TotalHours;
            var position = (double)positions[period.DeliveryStart];
            var keepsSign = negativePricesKeepSign && period.Buy.Concat(period.Sell).Any(bucket => bucket.Price < 0);
            var charges = program.AddColumn(0, keepsSign && position >= 0 ? 1 : 0, keepsSign && position < 0 ? 0 : 1);
            var charging = program.AddColumn(0, 0, power);
            var discharging = program.AddColumn(battery.Wear * hours, 0, power);
            integers.Add(charges);
            program.AddRow(-LinearProgram.Infinity, 0, new Term(charging, 1), new Term(charges, -power));
            program.AddRow(-LinearProgram.Infinity, power, new Term(discharging, 1), new Term(charges, power));

            Term Traded(Bucket bucket, int sign) => new(
                program.AddColumn(((sign * (double)bucket.Price) + battery.Fee) * hours, 0, (double)bucket.MaxVolumeMw),
                -sign);
            program.AddRow(
                position,
                position,
                [
                    new(charging, 1), new(discharging, -1),
                    .. period.Buy.Select(bucket => Traded(bucket, 1)),
                    .. period.Sell.Select(bucket => Traded(bucket, -1)),
                ]);

            stored.AddRange(new(charging, hours * battery.Efficiency), new(discharging, -hours / battery.Efficiency));
            program.AddRow(-battery.InitialChargeMwh, battery.CapacityMwh - battery.InitialChargeMwh, [.. stored]);
            wearBefore += battery.Wear * hours * Math.Max(-position, 0);
        }

        var solution = new IntegerProgram(program, integers).Solve(Deadline.Never);
        return wearBefore - solution.Value!.Zip(program.Cost, (value, cost) => value * cost).Sum();
    }
}
