using System.ComponentModel;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;

using static GridWorkers.Borders.SeriesMath;

namespace GridWorkers.Borders;

/// <summary>Sums line data to the borders between areas.</summary>
/// <remarks>
/// For capacity, sent and received alike, in each interval:
/// <code>
/// value(A→B)   = Σ up(l) over the lines from A to B + Σ down(l) over the lines from B to A
/// position(A)  = Σ over neighbours B (sent(A→B) − received(B→A)), unless it is given
/// total rent   = Σ rent over the pairs of areas;  with no borders: −Σ hours · position · price over the areas
/// </code>
/// <see cref="ColumnSums"/> adds up the lines, and <see cref="BorderAccount"/> derives each border's series.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BorderEngine
{
    private readonly Timeline timeline;
    private readonly Dictionary<Quantity, Dictionary<AreaPair, double[]>> tables;
    private readonly Dictionary<Quantity, Dictionary<AreaPair, double[]>> gaps;

    private BorderEngine(BorderData data, Timeline timeline)
    {
        this.timeline = timeline;
        tables = data.Tables.ToDictionary(table => table.Key, table => timeline.Align(table.Value, table.Value.Sums));
        gaps = data.Tables.ToDictionary(table => table.Key, table => timeline.Align(table.Value, table.Value.Gaps));
    }

    /// <summary>Null after an error: a result past the limits.</summary>
    public static BordersResult? Account(BorderData data, Findings findings) =>
        Account(data, findings, border => border)?.Result;

    /// <inheritdoc cref="Account(BorderData, Findings)"/>
    public static BorderOverview? Overview(BorderData data, Findings findings) =>
        Account(data, findings, border => new() { From = border.From, To = border.To, Totals = border.Totals });

    /// <param name="keep">What the result is to hold of a border.</param>
    private static BorderOverview? Account(BorderData data, Findings findings, Func<Border, Border> keep)
    {
        List<AreaPair> pairs =
            [.. data.Borders.Concat(data.Joined).Select(pair => IsFirstWay(pair) ? pair : pair.Reversed()).Distinct()];
        var timeline = Timeline.Of(data, findings);
        long seriesPerQuantity = Math.Max(2 * pairs.Count, data.Areas.Count);
        if (timeline is null || seriesPerQuantity * timeline.Times.Length > BorderLimits.MaxBorderTimes)
        {
            findings.Error(
                ErrorCodes.LimitExceeded, "$",
                $"The limits are {BorderLimits.MaxTimes:N0} times, "
                + $"and {BorderLimits.MaxBorderTimes:N0} borders × times. Send a shorter period.");
            return null;
        }

        var engine = new BorderEngine(data, timeline);
        var accounts = pairs.AsParallel()
            .SelectMany(engine.BothWays)
            .Select(keep)
            .ToDictionary(border => new AreaPair(border.From, border.To));
        var leaving = data.Joined.ToLookup(pair => pair.From);
        List<(double? Total, double? Coverage)> rents = data.Joined is []
            ? [.. data.Areas.Select(engine.PaidForImports)]
            : [.. data.Joined.Where(IsFirstWay).Select(pair => RentOf(accounts[pair]))];
        var hasRent = rents.Exists(rent => rent.Total is not null);
        CoverageWarnings.Add(pairs.Select(pair => accounts[pair]), timeline.PeriodHours, findings);
        var result = new BordersResult
        {
            Times = timeline.Times,
            CongestionRent = hasRent ? Math.Round(rents.Sum(rent => rent.Total) ?? 0, 6) + 0.0 : null,
            RentCoverage = hasRent
                ? Timeline.Share(rents.Average(rent => rent.Total is null ? 0 : rent.Coverage ?? 1))
                : null,
            Borders = [.. data.Borders.Select(pair => accounts[pair])],
            Areas = [.. data.Areas.Select(area => engine.PositionOf(area, leaving[area]))],
        };
        return new(result, engine.WithSeries);
    }

    private static bool IsFirstWay(AreaPair pair) => string.CompareOrdinal(pair.From, pair.To) < 0;

    private static (double?, double?) RentOf(Border border) =>
        (border.Totals.CongestionRent, border.Totals.RentCoverage);

    private double[]? Of(Quantity quantity, string from, string to) =>
        tables.GetValueOrDefault(quantity)?.GetValueOrDefault(new(from, to));

    private Border[] BothWays(BorderDirection up, BorderDirection down) =>
        BorderAccount.BothWays(up, down, timeline.Hours, lossless: tables.ContainsKey(Quantity.NetFlow));

    private Border WithSeries(Border border)
    {
        var there = DirectionOf(border.From, border.To);
        var back = DirectionOf(border.To, border.From);
        var whole = IsFirstWay(new(border.From, border.To)) ? BothWays(there, back)[0] : BothWays(back, there)[1];
        return whole with { Totals = border.Totals };
    }

    private Border[] BothWays(AreaPair pair)
    {
        var up = DirectionOf(pair.From, pair.To);
        var down = DirectionOf(pair.To, pair.From);
        var both = BothWays(up, down);
        List<double[]?> flows = [.. FlowInputs(pair)];
        var flow = timeline.Coverage(flows);
        var spread = both[0].SpreadRaw is null ? null : timeline.Coverage(up.Price, down.Price);
        var rent = both[0].CongestionRent is null ? null : timeline.Coverage([.. flows, up.Price, down.Price]);
        return Array.ConvertAll(both, border => border with
        {
            Totals = border.Totals with { FlowCoverage = flow, SpreadCoverage = spread, RentCoverage = rent },
        });
    }

    // Series that are NaN wherever a flow across this border is missing, on any of its lines.
    private IEnumerable<double[]?> FlowInputs(AreaPair pair) =>
        from quantity in tables.Keys
        where quantity is >= Quantity.NetFlow and <= Quantity.ReceivedDown
        from source in new[] { tables[quantity], gaps[quantity] }
        from way in new[] { pair, pair.Reversed() }
        select source.GetValueOrDefault(way);

    private BorderDirection DirectionOf(string from, string to)
    {
        double[]? Both(Quantity up, Quantity down) => Sum(Of(up, from, to), Of(down, from, to));
        var net = Of(Quantity.NetFlow, from, to);
        return new(
            from,
            Of(Quantity.Prices, from, from),
            Both(Quantity.CapacitiesUp, Quantity.CapacitiesDown),
            net ?? Both(Quantity.SentUp, Quantity.SentDown),
            net ?? Both(Quantity.ReceivedUp, Quantity.ReceivedDown));
    }

    private AreaPosition PositionOf(string area, IEnumerable<AreaPair> borders)
    {
        var given = Of(Quantity.NetPositions, area, area);
        double[]? position = null;
        foreach (var border in given is null ? borders : [])
        {
            var inward = DirectionOf(border.To, border.From);
            AddTo(ref position, DirectionOf(border.From, border.To).Sent, 1);
            AddTo(ref position, inward.Received ?? inward.Sent, -1);
        }

        var inputs = given is null ? borders.SelectMany(FlowInputs) : [given];
        return new(area, Total(given ?? position, timeline.Hours).Total, BorderAccount.SeriesOf(given ?? position))
        {
            Coverage = timeline.Coverage(inputs),
        };
    }

    private (double?, double?) PaidForImports(string area)
    {
        var earnedPerHour = Product(Of(Quantity.NetPositions, area, area), Of(Quantity.Prices, area, area));
        return (-Total(earnedPerHour, timeline.Hours).Total, timeline.Coverage([earnedPerHour]));
    }
}
