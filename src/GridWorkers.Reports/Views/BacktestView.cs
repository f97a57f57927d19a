using GridWorkers.Backtests;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Reports.Charts;
using static GridWorkers.Reports.Views.Sheet;

namespace GridWorkers.Reports.Views;

internal sealed class BacktestView(BacktestResult result) : View
{
    private const decimal Idle = 0.001m;

    private readonly BacktestRun best = result.Runs.MaxBy(run => run.Profit)!;

    /// <summary>For a report, which is read far from the command that made it.</summary>
    public BacktestSettings? Settings { get; init; }

    /// <inheritdoc cref="Settings"/>
    public IReadOnlyList<RequestError> Warnings { get; init; } = [];

    public override string Title => "Backtest";

    public override string Summary
    {
        get
        {
            var span = $"{Format(result.From)} to {Format(result.To)} UTC";
            var periods = FormattableString.Invariant($"{best.Schedule.Count:N0} × {result.DeliveryMinutes} minutes");
            var outcome = result.Runs.All(run => run.Filled == 0)
                ? "No plan was filled."
                : $"The best profit is {Format(Cents(best.Profit))}, with {NameOf(best)}.";
            return $"{result.Exchange}/{result.DeliveryArea}, {span}, {periods}. {outcome}";
        }
    }

    public override IEnumerable<Sheet> Tables()
    {
        yield return new(
            "Runs",
            ["buckets", "profit", "from best", "%", "cycles", "planned gain", "decisions", "filled", "missed"],
            result.Runs.Select(object?[] (run) =>
            [
                NameOf(run), Cents(run.Profit), Cents(run.Profit - best.Profit),
                best.Profit > 0 ? Cents(100 * (run.Profit - best.Profit) / best.Profit) : null,
                Cents(run.Cycles), Cents(run.PlannedGain), run.Decisions, run.Filled, run.Missed,
            ]));
        if (best.Days.Count > 1)
        {
            yield return new(
                "Profit by day of delivery, in UTC",
                ["day", .. result.Runs.Select(NameOf)],
                best.Days.Select(object?[] (day, k) =>
                    [$"{day.Day:O}", .. result.Runs.Select(run => (object)Cents(run.Days[k].Profit))]));
        }

        yield return new(
            "Warnings", ["place", "cause"], Warnings.Select(object?[] (warning) => [warning.Path, warning.Message]));
        yield return new("Settings", ["setting", "value", "unit"], Settings is null ? [] : RowsOf(Settings));
    }

    public override IEnumerable<Sheet> Data() =>
    [
        OfEachRun(
            "runs",
            ["profit", "cash", "fees", "wear", "cycles", "planned_gain", "decisions", "filled", "missed"],
            run =>
            [
                [
                    run.Profit, run.Cash, run.Fees, run.Wear, run.Cycles, run.PlannedGain, run.Decisions, run.Filled,
                    run.Missed,
                ],
            ]),
        OfEachRun("days", ["day", "profit"], run => run.Days.Select(object?[] (day) => [$"{day.Day:O}", day.Profit])),
        OfEachRun(
            "schedule",
            ["delivery_start", "mw", "charge_mwh", "mid_price", "profit"],
            run => run.Schedule.Select(object?[] (period) =>
                [period.DeliveryStart, period.Mw, period.ChargeMwh, period.MidPrice, period.Profit])),
        OfEachRun(
            "plans",
            ["plan", "time", "sequence", "gain", "missed"],
            run => run.Plans.Select(object?[] (plan, k) => [k + 1, plan.Time, plan.Sequence, plan.Gain, plan.Missed])),
        OfEachRun(
            "legs",
            ["plan", "delivery_start", "side", "mw", "price"],
            run => run.Plans.SelectMany((plan, k) => plan.Legs.Select(object?[] (leg) =>
                [k + 1, leg.DeliveryStart, Words.Of(leg.Side), leg.Mw, leg.Price]))),
    ];

    public override IEnumerable<Chart> Charts()
    {
        yield return Chart.Bars("Profit", "", result.Runs.Select(run => (NameOf(run), run.Profit)));

        var profits = new Chart("Profit so far, by the time of trading", Chart.Time, "profit");
        foreach (var (index, run) in result.Runs.Index())
        {
            var times = run.Timeline.Select(point => Chart.At(point.Time)).ToList();
            var ends = times.Skip(1).Append(times.Append(Chart.At(result.To)).Max());
            var steps = times.Zip(ends, run.Timeline.Select(point => point.Profit));
            profits.Steps(NameOf(run), index, steps);
        }

        yield return profits;
        yield return new Chart($"Schedule over the last mid prices, with {NameOf(best)}", Chart.Time, "price")
            .Steps("charges", 0, ByPeriod(period => PriceIf(period, period.Mw > Idle)), Stroke.Band)
            .Steps("discharges", 1, ByPeriod(period => PriceIf(period, period.Mw < -Idle)), Stroke.Band)
            .Steps("mid price", 6, ByPeriod(period => (double?)period.MidPrice));
        yield return new Chart($"Position and charge, with {NameOf(best)}", Chart.Time, "MW, MWh")
            .Steps("position, MW", 0, ByPeriod(period => (double)period.Mw))
            .Steps("charge at the end, MWh", 2, ByPeriod(period => period.ChargeMwh), Stroke.Bold);
    }

    private static string NameOf(BacktestRun run) => run.BucketSizeMw is { } size
        ? FormattableString.Invariant($"{Words.Of(run.Approach)} {size:0.######} MW")
        : Words.Of(run.Approach);

    private static double? PriceIf(ScheduledPeriod period, bool isShown) => isShown ? (double?)period.MidPrice : null;

    private static object?[][] RowsOf(BacktestSettings settings) =>
    [
        ["capacity", (decimal)settings.Battery.CapacityMwh, "MWh"],
        ["initial charge", (decimal)settings.Battery.InitialChargeMwh, "MWh"],
        ["max power", (decimal)settings.Battery.MaxPowerMw, "MW"],
        ["efficiency", (decimal)settings.Battery.Efficiency, "each way"],
        ["wear", (decimal)settings.Battery.Wear, "per MWh discharged"],
        ["fee", (decimal)settings.Battery.Fee, "per MWh traded"],
        ["gate closure", (decimal)settings.GateClosure.TotalSeconds, "s"],
        ["every", (decimal)settings.Every.TotalSeconds, "s"],
        ["delay", (decimal)settings.Delay.TotalSeconds, "s"],
        ["min gain", (decimal)settings.MinGain, "per plan"],
    ];

    private Sheet OfEachRun(string name, string[] columns, Func<BacktestRun, IEnumerable<object?[]>> rows) => new(
        $"backtest_{name}",
        ["approach", "bucket_size_mw", .. columns],
        result.Runs.SelectMany(rows, object?[] (run, row) => [Words.Of(run.Approach), run.BucketSizeMw, .. row]));

    private IEnumerable<(double From, double To, double Level)> ByPeriod(Func<ScheduledPeriod, double?> level) =>
        best.Schedule.Select(period => (
            Chart.At(period.DeliveryStart),
            Chart.At(period.DeliveryStart.AddMinutes(result.DeliveryMinutes)),
            level(period) ?? double.NaN));
}
