using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Entsoe;

/// <summary>A price in EUR/MWh, which holds from its start to its end.</summary>
internal sealed record AreaPrice(string Area, DateTime StartUtc, DateTime EndUtc, double Price);

/// <summary>Reads one day-ahead price export of the ENTSO-E Transparency Platform.</summary>
internal static class EntsoePrices
{
    /// <summary>Whether the file has the header of a price export.</summary>
    public static bool IsExport(string path, ReadSettings settings) =>
        ExportLayout.Of(path, settings) is { IsPrices: true };

    /// <summary>By area, then in order of time, with no overlaps and no blanks. Null after errors.</summary>
    public static IReadOnlyList<AreaPrice>? Read(string path, ReadSettings settings, Findings findings)
    {
        var errors = findings.ErrorCount;
        var exports = new Exports(settings, findings);
        exports.Read(path);
        var prices = exports.Prices();
        if (findings.ErrorCount == errors && prices.Count == 0)
        {
            findings.Error(ErrorCodes.Missing, path, "The file has no day-ahead prices.");
        }

        foreach (var currency in exports.Currencies.Keys.Where(currency => currency != "EUR"))
        {
            findings.Error(ErrorCodes.Invalid, path, $"Expected prices in EUR, found {UserText.Quote(currency)}.");
        }

        var all = prices.SelectMany(
            area => area.Value, (area, at) => new AreaPrice(area.Key, at.Start, at.End, at.Value));
        return findings.ErrorCount > errors ? null : [.. all];
    }
}
