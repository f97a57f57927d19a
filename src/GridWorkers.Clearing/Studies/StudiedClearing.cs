using GridWorkers.Clearing.Results;
using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Studies;

/// <summary>What a study keeps of one day with one scenario. It is small, so that a month fits in memory.</summary>
/// <param name="Result">Null where the clearing failed.</param>
internal sealed record StudiedClearing(string Day, string Scenario, string RequestId, ClearingSummary? Result)
{
    /// <summary>The name of the market as it is, with no scenario.</summary>
    public const string Base = "base";

    /// <summary>The orders that the scenario brings or forces.</summary>
    public IReadOnlyList<Earnings> Orders { get; init; } = [];

    /// <summary>Null for the base, and where either clearing failed.</summary>
    public Change? Change { get; init; }
}

/// <param name="Earned">What it is paid at the market's prices, less what it pays.</param>
internal sealed record Earnings(string Table, string Id, double SoldMwh, double BoughtMwh, double Earned)
{
    public static List<Earnings> Of(Market market, ClearingResult result, IReadOnlySet<(string, string)> own)
    {
        var prices = result.Prices.ToDictionary(price => (price.Zone, price.T), price => price.Price);
        bool IsOwn(OrderVolume order) => own.Contains(order.Owner)
            || own.Contains((order.Table, order.Id))
            || (order.Owner.Id == market.Options.Force && (order.Table == "block_orders" || IsStep(order)));
        return
        [
            .. from order in OrderVolume.Of(market, result)
               where IsOwn(order)
               from leg in order.Legs
               group (Mwh: leg.Mw * market.Hours, Price: prices[(order.Zone, leg.T)]) by order.Owner into trades
               select new Earnings(
                   trades.Key.Table,
                   trades.Key.Id,
                   trades.Sum(trade => Math.Max(trade.Mwh, 0)),
                   trades.Sum(trade => Math.Max(-trade.Mwh, 0)),
                   trades.Sum(trade => trade.Mwh * trade.Price)),
        ];
    }

    private static bool IsStep(OrderVolume order) => order.Owner.Table != order.Table;
}

/// <summary>A scenario's result less the base's.</summary>
/// <param name="MeanPrices">By zone, for those that both have.</param>
/// <param name="Notes">Why the change may mislead.</param>
internal sealed record Change(double Welfare, Dictionary<string, double> MeanPrices, List<string> Notes)
{
    /// <param name="holdsNeighbour">Whether a neighbour trades at prices that were given.</param>
    public static Change Between(ClearingSummary before, ClearingSummary after, bool holdsNeighbour)
    {
        var (old, now) = (MeansOf(before), MeansOf(after));
        var welfare = ResultBuilder.Round(after.Welfare - before.Welfare, digits: 4);
        var gaps = before.Bound - before.Welfare + (after.Bound - after.Welfare);
        var added = string.Join(", ", now.Keys.Except(old.Keys));
        (bool Holds, string Text)[] notes =
        [
            (after.Status == ClearingStatus.Forced, "An order is forced, so this is no valid clearing."),
            (gaps > 0 && Math.Abs(welfare) <= gaps, "The two gaps could explain this change."),
            (holdsNeighbour, "France's prices are held fixed, though they too would move."),
            (added != "", $"It adds zones that the market lacks: {added}."),
        ];
        var prices = now.Where(zone => old.ContainsKey(zone.Key))
            .ToDictionary(zone => zone.Key, zone => ResultBuilder.Round(zone.Value - old[zone.Key]));
        return new(welfare, prices, [.. notes.Where(note => note.Holds).Select(note => note.Text)]);
    }

    public static Dictionary<string, double> MeansOf(ClearingSummary result) => result.Prices
        .GroupBy(price => price.Zone, price => price.Price)
        .ToDictionary(zone => zone.Key, zone => zone.Average());
}
