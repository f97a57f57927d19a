using GridWorkers.Clearing.Studies;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Reports.Charts;

namespace GridWorkers.Reports.Views;

/// <summary>Each scenario's prices beside the base's, in the zones where they changed most.</summary>
internal static class StudyCharts
{
    private const int ChartedZones = 4;
    private const string Price = "price per MWh";

    public static IEnumerable<Chart> Of(IReadOnlyList<StudiedClearing> clearings)
    {
        var days = clearings.Select(each => each.Day).Distinct().ToList();
        var scenarios = clearings.Where(each => each.Result is not null).GroupBy(each => each.Scenario).ToList();
        var zones = clearings.SelectMany(each => each.Result?.Prices ?? []).Select(price => price.Zone).Distinct()
            .OrderByDescending(zone => clearings.Sum(each => Math.Abs(ChangeIn(zone, each))));
        foreach (var zone in zones.Take(ChartedZones))
        {
            Chart Lines(string title, string axis, Func<List<DayPrices>, IEnumerable<(double, double, double)>> steps)
            {
                var chart = new Chart($"{title}, {zone}", axis, Price);
                foreach (var (index, scenario) in scenarios.Index())
                {
                    var prices = scenario.Select(each => new DayPrices(days.IndexOf(each.Day) + 1, In(zone, each)));
                    var stroke = scenario.Key == StudiedClearing.Base ? Stroke.Bold : Stroke.Plain;
                    chart.Steps(scenario.Key, index, steps([.. prices.Where(day => day.Prices.Count > 0)]), stroke);
                }

                return chart;
            }

            if (days.Count == 1)
            {
                yield return Lines("Prices", "period", ByPeriod);
            }
            else
            {
                yield return Lines("Mean price of each day", "day of the study", ByDay);
                yield return Lines("Price duration curve", "% of the time", ByDuration);
            }
        }
    }

    private static double ChangeIn(string zone, StudiedClearing clearing) =>
        clearing.Change?.MeanPrices.GetValueOrDefault(zone) ?? 0;

    private static List<ZonePrice> In(string zone, StudiedClearing clearing) =>
        [.. clearing.Result!.Prices.Where(price => price.Zone == zone)];

    private static IEnumerable<(double, double, double)> ByPeriod(List<DayPrices> days) =>
        days.SelectMany(day => day.Prices).Select(price => (price.T - 0.5, price.T + 0.5, price.Price));

    private static IEnumerable<(double, double, double)> ByDay(List<DayPrices> days) =>
        days.Select(day => (day.Number - 0.5, day.Number + 0.5, day.Prices.Average(price => price.Price)));

    private static IEnumerable<(double, double, double)> ByDuration(List<DayPrices> days) => Chart.Cumulate(
        days.SelectMany(day => day.Prices, (day, price) => (100.0 / days.Count / day.Prices.Count, price.Price))
            .OrderByDescending(step => step.Price),
        start: 0);

    private sealed record DayPrices(int Number, List<ZonePrice> Prices);
}
