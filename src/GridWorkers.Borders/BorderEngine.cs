using System.Numerics;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;
using static GridWorkers.Borders.Values;

namespace GridWorkers.Borders;

/// <summary>Sums line data to the borders between areas.</summary>
public sealed class BorderEngine
{
    private readonly Timeline timeline;
    private readonly LineSums capacity, sent, received;
    private readonly Dictionary<string, double[]> prices, givenPositions;

    private BorderEngine(BorderData data, Timeline timeline)
    {
        var lossless = data.Tables.ContainsKey(Quantity.NetFlow) ? new LineSums(data, timeline, Quantity.NetFlow, Quantity.NetFlow) : null;
        (this.timeline, capacity) = (timeline, new LineSums(data, timeline, Quantity.CapacitiesUp, Quantity.CapacitiesDown));
        sent = lossless ?? new LineSums(data, timeline, Quantity.SentUp, Quantity.SentDown);
        received = lossless ?? new LineSums(data, timeline, Quantity.ReceivedUp, Quantity.ReceivedDown);
        (prices, givenPositions) = (ByArea(data, Quantity.Prices), ByArea(data, Quantity.NetPositions));
    }

    /// <summary>Null after an error: a result past the limits.</summary>
    public static BordersResult? Account(BorderData data, Findings findings)
    {
        List<AreaPair> joined = [.. data.Lines.Values.SelectMany(pair => new[] { pair, new(pair.To, pair.From) }).Distinct()];
        var borders = data.Borders ?? [.. joined.OrderBy(pair => pair.From, StringComparer.Ordinal).ThenBy(pair => pair.To, StringComparer.Ordinal)];
        if (Timeline.Of(data.Tables.Values, data.Interval) is not { } timeline
            || (long)Math.Max(Math.Max(borders.Count, joined.Count), data.Areas.Count) * timeline.Times.Length > BorderLimits.MaxBorderTimes)
        {
            findings.Error(
                ErrorCodes.LimitExceeded, "$", $"The limits are {BorderLimits.MaxTimes:N0} times, and {BorderLimits.MaxBorderTimes:N0} borders × times. Send a shorter period.");
            return null;
        }

        var (engine, neighbours) = (new BorderEngine(data, timeline), joined.ToLookup(pair => pair.From, pair => pair.To));
        var accounts = borders.Union(joined).AsParallel().Select(engine.BorderOf).ToDictionary(border => new AreaPair(border.From, border.To));
        var rents = joined.Where(pair => string.CompareOrdinal(pair.From, pair.To) < 0).Select(pair => accounts[pair].Totals.CongestionRent)
            .Concat(joined is [] ? engine.givenPositions.Keys.Select(engine.PaidForImports) : [])
            .ToList();
        return new BordersResult
        {
            Times = timeline.Times,
            CongestionRent = rents.Any(rent => rent is not null) ? Math.Round(rents.Sum() ?? 0, 6) + 0.0 : null,
            Borders = [.. borders.Select(pair => accounts[pair])],
            Areas = [.. data.Areas.Select(area => engine.PositionOf(area, neighbours[area]))],
        };
    }

    private static Series? SeriesOf(double[]? values) => values is null ? null : new(values);

    private static double[]? Positive(double[]? values) => Map(values, static (x, _) => Vector.Max(x, Vector<double>.Zero));

    private static double[]? Utilisation(double[]? net, double[]? up, double[]? down)
    {
        // Capacities of zero give no share, unless nothing flows.
        static Vector<double> Share(Vector<double> flow, Vector<double> most) =>
            Vector.ConditionalSelect(Vector.GreaterThan(flow, default), flow / most, Vector.ConditionalSelect(Vector.IsZero(flow), most - most, new Vector<double>(double.NaN)));
        return Net(Zip(net, up, Share), Zip(net, down, static (flow, most) => Share(-flow, most)));
    }

    private Dictionary<string, double[]> ByArea(BorderData data, Quantity quantity) => !data.Tables.TryGetValue(quantity, out var table)
        ? []
        : table.Columns.Index().Where(column => data.Areas.Contains(column.Item)).ToDictionary(
            column => column.Item,
            column => Array.ConvertAll(timeline.RowsOf(table), row => row < 0 ? double.NaN : table.Rows[row].Span[column.Index]));

    private Border BorderOf(AreaPair pair)
    {
        var (a, b) = pair;
        var (here, there, hours) = (prices.GetValueOrDefault(a), prices.GetValueOrDefault(b), timeline.Hours);
        var (net, spread) = (Net(sent[a, b], sent[b, a]), Difference(there, here));
        var lossless = ReferenceEquals(sent, received);
        var rent = Product(hours, lossless ? Product(net, spread) : Sum(
            Difference(Product(received[a, b], there), Product(sent[a, b], here)),
            Difference(Product(received[b, a], here), Product(sent[b, a], there))));
        var losses = lossless ? Difference(net, net) : Sum(Difference(sent[a, b], received[a, b]), Difference(sent[b, a], received[b, a]));
        var against = Zip(net, spread, static (flow, gain) =>
            Vector.ConditionalSelect(Vector.LessThan(flow * gain, default), Vector.Abs(flow), (flow * gain) - (flow * gain)));
        double? Energy(double[]? power) => Total(power, hours).Total;
        var meanSpread = Total(spread, hours) is ({ } total, var weight) ? Math.Round(total / weight, 6) : (double?)null;
        return new Border
        {
            From = a,
            To = b,
            Totals = new(Energy(sent[a, b]), Energy(sent[b, a]), Energy(net), Energy(losses), Energy(against), Total(rent, null).Total, meanSpread),
            CapacityUp = SeriesOf(capacity[a, b]),
            CapacityDown = SeriesOf(capacity[b, a]),
            SentUp = SeriesOf(sent[a, b]),
            SentDown = SeriesOf(sent[b, a]),
            SentNet = SeriesOf(net),
            ReceivedUp = SeriesOf(received[a, b]),
            ReceivedDown = SeriesOf(received[b, a]),
            ReceivedNet = SeriesOf(lossless ? net : Net(received[a, b], received[b, a])),
            SpreadRaw = SeriesOf(spread),
            SpreadAbsolute = SeriesOf(Map(spread, static (x, _) => Vector.Abs(x))),
            SpreadUp = SeriesOf(Positive(spread)),
            SpreadDown = SeriesOf(Map(spread, static (x, _) => Vector.Max(-x, Vector<double>.Zero))),
            CongestionRent = SeriesOf(rent),
            Utilisation = SeriesOf(Utilisation(net, capacity[a, b], capacity[b, a])),
            Losses = SeriesOf(losses),
            AgainstPrice = SeriesOf(against),
        };
    }

    private AreaPosition PositionOf(string area, IEnumerable<string> neighbours)
    {
        var position = givenPositions.GetValueOrDefault(area)
            ?? neighbours.Select(other => Net(sent[area, other], received[other, area] ?? sent[other, area])).Aggregate((double[]?)null, Sum);
        return new(area, Total(position, timeline.Hours).Total, SeriesOf(position));
    }

    private double? PaidForImports(string area) => -Total(Product(givenPositions[area], prices.GetValueOrDefault(area)), timeline.Hours).Total;
}
