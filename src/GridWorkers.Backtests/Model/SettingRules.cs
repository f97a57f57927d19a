using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests;

/// <summary>Refuses impossible settings, each by its path.</summary>
internal static class SettingRules
{
    private const double Most = OrderBookLimits.MaxMagnitude, Least = 0.001;
    private const int MaxBucketsOfASide = 10_000;
    private static readonly TimeSpan Longest = TimeSpan.FromDays(366);

    public static void Check(Battery battery, Findings findings)
    {
        var hasCapacity = IsWithin(battery.CapacityMwh, Least, Most, "battery.capacityMwh", findings);
        var fullest = hasCapacity ? battery.CapacityMwh : Most;
        IsWithin(battery.InitialChargeMwh, 0, fullest, "battery.initialChargeMwh", findings);
        IsWithin(battery.MaxPowerMw, Least, Most, "battery.maxPowerMw", findings);
        IsWithin(battery.Efficiency, 0.01, 1, "battery.efficiency", findings);
        IsWithin(battery.Wear, 0, Most, "battery.wear", findings);
        IsWithin(battery.Fee, 0, Most, "battery.fee", findings);
    }

    public static void Check(BacktestSettings settings, Findings findings)
    {
        Check(settings.Battery, findings);
        var smallest = Math.Max(findings.HasErrors ? 0 : settings.Battery.MaxPowerMw / MaxBucketsOfASide, 1e-6);
        foreach (var size in settings.BucketSizesMw)
        {
            IsWithin((double)size, smallest, Most, "bucketSizesMw", findings);
        }

        if (settings.Approaches is [] || !settings.Approaches.All(Enum.IsDefined))
        {
            findings.Error(ErrorCodes.Invalid, "approaches", "Expected one or more of whole, max and vwap.");
        }
        else if (settings.BucketSizesMw is [] && settings.Approaches.Any(approach => approach != Approach.Whole))
        {
            findings.Error(ErrorCodes.Missing, "bucketSizesMw", "The approaches max and vwap need a bucket size.");
        }

        IsWithin(settings.MinGain, 0, Most, "minGain", findings);
        CheckDuration(settings.GateClosure, TimeSpan.Zero, "gateClosure", findings);
        CheckDuration(settings.Every, TimeSpan.Zero, "every", findings);
        CheckDuration(settings.Delay, TimeSpan.Zero, "delay", findings);
        CheckDuration(settings.DeliveryLength, TimeSpan.FromSeconds(1), "deliveryLength", findings);
    }

    private static bool IsWithin(double value, double least, double most, string path, Findings findings)
    {
        if (value >= least && value <= most)
        {
            return true;
        }

        FormattableString cause = $"Expected a number from {least:0.######} to {most:0.######}, found {value}.";
        findings.Error(ErrorCodes.Invalid, path, FormattableString.Invariant(cause));
        return false;
    }

    private static void CheckDuration(TimeSpan? value, TimeSpan least, string path, Findings findings)
    {
        if (value < least || value > Longest)
        {
            findings.Error(ErrorCodes.Invalid, path, $"Expected a duration from {least.Seconds} s to a year.");
        }
    }
}
