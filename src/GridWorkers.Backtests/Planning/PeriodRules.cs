using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Planning;

/// <summary>What the planner needs of the periods and positions that a program gives it.</summary>
internal static class PeriodRules
{
    private const decimal Most = OrderBookLimits.MaxMagnitude;
    private const double Tolerance = 1e-3;

    public static bool IsCrossed(PeriodBuckets period) =>
        period.Crossed == true || (period is { Buy: [var ask, ..], Sell: [var bid, ..] } && bid.Price > ask.Price);

    public static void Check(
        IReadOnlyList<PeriodBuckets> periods, IReadOnlyDictionary<DateTimeOffset, decimal> positions, Findings findings)
    {
        foreach (var (index, period) in periods.Index())
        {
            var path = $"periods[{index}]";
            if (period.DeliveryEnd <= period.DeliveryStart)
            {
                findings.Error(ErrorCodes.Invalid, path, "The period must end after it starts.");
            }
            else if (index > 0 && period.DeliveryStart < periods[index - 1].DeliveryEnd)
            {
                var cause = "It starts before the one before it ends. Give products of one length, in order.";
                findings.Error(ErrorCodes.Invalid, path, cause);
            }

            CheckSide(period.Buy, direction: 1, $"{path}.buy", findings);
            CheckSide(period.Sell, direction: -1, $"{path}.sell", findings);
            if (IsCrossed(period))
            {
                findings.Warn(ErrorCodes.Crossed, path, "The period is crossed, and keeps its position.");
            }
        }

        var starts = periods.Select(period => period.DeliveryStart).ToHashSet();
        foreach (var (start, mw) in positions)
        {
            var path = $"positions[{IsoTime.Format(start)}]";
            if (!starts.Contains(start))
            {
                var advice = "List it with no buckets, or count it in the initial charge.";
                findings.Error(ErrorCodes.UnknownReference, path, $"No period starts then. {advice}");
            }
            else if (Math.Abs(mw) > Most)
            {
                findings.Error(ErrorCodes.Invalid, path, $"Expected at most {Most} MW either way.");
            }
        }
    }

    public static void WarnOfLimits(Battery battery, Period[] periods, Findings findings)
    {
        var charge = battery.InitialChargeMwh;
        foreach (var period in periods)
        {
            charge += period.StoredMwh;
            var mw = Math.Abs((double)period.Position / FixedPoint.Unit);
            if (charge < -Tolerance || charge > battery.CapacityMwh + Tolerance || mw > battery.MaxPowerMw + Tolerance)
            {
                findings.Warn(
                    ErrorCodes.LimitExceeded,
                    $"positions[{IsoTime.Format(period.Start)}]",
                    "The positions break the battery's limits here. The plan adds nothing, but need not mend it.");
                return;
            }
        }
    }

    private static void CheckSide(IReadOnlyList<Bucket> buckets, int direction, string path, Findings findings)
    {
        foreach (var (index, bucket) in buckets.Index())
        {
            if (Math.Abs(bucket.Price) > Most || bucket.MaxVolumeMw is < 0 or > Most * OrderBookLimits.MaxOrders)
            {
                findings.Error(ErrorCodes.Invalid, $"{path}[{index}]", "Its price or its volume is out of range.");
                return;
            }

            if (index > 0 && direction * (bucket.Price - buckets[index - 1].Price) < 0)
            {
                findings.Error(ErrorCodes.Invalid, $"{path}[{index}]", "The best bucket must come first.");
                return;
            }
        }
    }
}
