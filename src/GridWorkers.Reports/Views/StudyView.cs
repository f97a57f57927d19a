using GridWorkers.Clearing.Studies;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Reports.Charts;

namespace GridWorkers.Reports.Views;

/// <summary>Several days or scenarios of one market, with what changed first.</summary>
/// <param name="clearings">By day, and each day's base first.</param>
internal sealed class StudyView(IReadOnlyList<StudiedClearing> clearings) : View
{
    private readonly Dictionary<string, ClearingSummary?> bases = clearings
        .Where(each => each.Scenario == StudiedClearing.Base)
        .ToDictionary(each => each.Day, each => each.Result);

    // A scenario is compared over the days on which both it and the base cleared.
    private readonly ILookup<string, StudiedClearing> scenarios =
        clearings.Where(each => each.Change is not null).ToLookup(each => each.Scenario);

    public override string Title => "Day-ahead study";

    public override string Summary => $"{clearings.Count} clearings of {bases.Count} "
        + $"{(bases.Count == 1 ? "day" : "days")}, {clearings.Count(each => each.Result is null)} failed";

    public override IEnumerable<Sheet> Tables() =>
    [
        new(
            "Mean prices",
            ["scenario", "zone", "days", "base", "with it", "change"],
            scenarios.SelectMany(PriceChanges)),
        new(
            "Change of welfare",
            ["scenario", "buyers", "sellers", "storage", "congestion rent", "welfare"],
            scenarios.Select(WelfareChange)),
        new(
            "The scenarios' own orders",
            ["scenario", "table", "id", "sold MWh", "bought MWh", "earned"],
            scenarios.SelectMany(OwnOrders))
        { DefaultRows = 20 },
        new("Take care", ["scenario", "days", "note"], scenarios.SelectMany(Notes)),
        new("Base prices over all days", ["zone", "lowest", "mean", "highest"], bases.Count > 1 ? BasePrices() : []),
        new(
            "Clearings",
            ["day", "scenario", "status", "welfare", "gap", "published matched", "request ID"],
            clearings.Select(object?[] (each) =>
            [
                each.Day, each.Scenario, StatusOf(each), each.Result?.Welfare, each.Result?.Gap,
                each.Result?.Published is { } known ? $"{known.Matched} of {known.Prices.Count}" : null, each.RequestId,
            ])),
    ];

    public override IEnumerable<Sheet> Data() =>
    [
        OfEach(
            "clearings",
            [
                "request_id", "status", "welfare", "welfare_change", "bound", "buyers", "sellers", "storage",
                "congestion_rent", "published_matched", "notes",
            ],
            each => [[each.RequestId, StatusOf(each), .. Totals(each)]]),
        OfEach("prices", ["zone", "t", "price", "base_price"], Prices),
        OfEach(
            "orders",
            ["table", "id", "sold_mwh", "bought_mwh", "earned"],
            each => each.Orders.Select(object?[] (order) =>
                [order.Table, order.Id, order.SoldMwh, order.BoughtMwh, order.Earned])),
    ];

    public override IEnumerable<Chart> Charts() => StudyCharts.Of(clearings);

    private static string StatusOf(StudiedClearing clearing) =>
        clearing.Result is { } result ? Words.Of(result.Status) : "failed";

    private static object?[] Totals(StudiedClearing each) =>
    [
        each.Result?.Welfare, each.Change?.Welfare, each.Result?.Bound, each.Result?.WelfareSplit.Buyers,
        each.Result?.WelfareSplit.Sellers, each.Result?.WelfareSplit.Storage, each.Result?.WelfareSplit.CongestionRent,
        each.Result?.Published?.Matched, string.Join(' ', each.Change?.Notes ?? []),
    ];

    private static IEnumerable<object?[]> OwnOrders(IGrouping<string, StudiedClearing> days) => days
        .SelectMany(day => day.Orders)
        .GroupBy(order => (order.Table, order.Id))
        .Select(object?[] (order) =>
        [
            days.Key, order.Key.Table, order.Key.Id, order.Sum(day => day.SoldMwh), order.Sum(day => day.BoughtMwh),
            order.Sum(day => day.Earned),
        ]);

    private static IEnumerable<object?[]> Notes(IGrouping<string, StudiedClearing> days) => days
        .SelectMany(day => day.Change!.Notes)
        .CountBy(note => note)
        .Select(object?[] (note) => [days.Key, note.Value, note.Key]);

    private IEnumerable<object?[]> PriceChanges(IGrouping<string, StudiedClearing> days) =>
        from day in days
        let before = Change.MeansOf(bases[day.Day]!)
        from zone in day.Change!.MeanPrices
        group (Before: before[zone.Key], Change: zone.Value) by zone.Key into zone
        let mean = zone.Average(day => day.Before)
        let change = zone.Average(day => day.Change)
        select new object?[] { days.Key, zone.Key, zone.Count(), mean, mean + change, Sheet.Cents(change) };

    private object?[] WelfareChange(IGrouping<string, StudiedClearing> days)
    {
        double Of(Func<WelfareSplit, double> party) =>
            Sheet.Cents(days.Sum(day => party(day.Result!.WelfareSplit) - party(bases[day.Day]!.WelfareSplit)));
        return
        [
            days.Key, Of(split => split.Buyers), Of(split => split.Sellers), Of(split => split.Storage ?? 0),
            Of(split => split.CongestionRent), days.Sum(day => day.Change!.Welfare),
        ];
    }

    // Days count alike, whatever the length of their periods.
    private IEnumerable<object?[]> BasePrices() => bases.Values.OfType<ClearingSummary>()
        .SelectMany(day => day.Prices.GroupBy(price => price.Zone, price => price.Price))
        .GroupBy(day => day.Key)
        .Select(object?[] (days) =>
            [days.Key, days.Min(day => day.Min()), days.Average(day => day.Average()), days.Max(day => day.Max())]);

    private IEnumerable<object?[]> Prices(StudiedClearing clearing)
    {
        var before = (bases[clearing.Day]?.Prices ?? [])
            .ToDictionary(each => (each.Zone, each.T), double? (each) => each.Price);
        return (clearing.Result?.Prices ?? []).Select(object?[] (price) =>
            [price.Zone, price.T, price.Price, before.GetValueOrDefault((price.Zone, price.T))]);
    }

    private Sheet OfEach(string name, string[] columns, Func<StudiedClearing, IEnumerable<object?[]>> rows) => new(
        $"study_{name}",
        ["day", "scenario", .. columns],
        clearings.SelectMany(rows, object?[] (each, row) => [each.Day, each.Scenario, .. row]));
}
