using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Results;

/// <summary>Compares a clearing with the exchange's own.</summary>
internal static class PublishedPrices
{
    // Exchanges publish prices rounded to the cent.
    private const double HalfCent = 0.005;

    /// <summary>Null where nothing was published.</summary>
    public static PublishedComparison? Compare(IReadOnlyList<ZonePrice> published, IReadOnlyList<ZonePrice> cleared)
    {
        if (published.Count == 0)
        {
            return null;
        }

        var ours = cleared.ToDictionary(price => (price.Zone, price.T), price => price.Price);
        var prices = published.OrderBy(price => price.T).ThenBy(price => price.Zone, StringComparer.Ordinal)
            .Select(price => new PublishedPrice(
                price.Zone, price.T, price.Price, Math.Round(ours[(price.Zone, price.T)] - price.Price, 6) + 0))
            .ToList();
        var sizes = prices.ConvertAll(price => Math.Abs(price.Difference));
        return new(sizes.Count(size => size <= HalfCent), Math.Round(sizes.Average(), 6), sizes.Max(), prices);
    }
}
