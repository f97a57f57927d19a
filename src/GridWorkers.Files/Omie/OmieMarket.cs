using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Omie;

/// <summary>A day of the Iberian day-ahead market, as ordinary tables.</summary>
/// <param name="Options">Those that the day implies.</param>
internal sealed record OmieMarket(MarketRows Rows, JsonObject Options)
{
    /// <summary>Null after errors.</summary>
    /// <param name="limits">The market's lowest and highest price.</param>
    public static OmieMarket? Read(
        string folder,
        string? date,
        string? neighbourPrices,
        (double Min, double Max) limits,
        ReadSettings settings,
        Findings findings)
    {
        if (OmieFiles.Find(folder, date, findings) is not { } files
            || BidFiles.Read(files, settings, findings) is not var (layout, offers))
        {
            return null;
        }

        var day = files.Day;
        if (day.HasQuarterHours)
        {
            findings.Warn(
                ErrorCodes.Ambiguous,
                files.Steps,
                "Periods are read as quarter hours, and volumes as MW. No real file of that kind has been tried.");
        }

        var rows = new MarketRows();
        foreach (var t in day.Periods)
        {
            rows.Add("periods", files.Steps, ("period", t));
        }

        rows.Add("zones", files.Offers, ("zone", Iberia.Spain));
        new OfferOrders(layout, day, rows, findings).AddAll(offers);
        new Interconnections(files, rows, settings, findings).Add(neighbourPrices, limits);
        if (files.Prices is not null)
        {
            MarginalPriceFile.Read(files.Prices, day, files.PortugueseZone, rows, settings, findings);
        }

        var options = new JsonObject
        {
            ["periodMinutes"] = day.PeriodMinutes,
            ["deliveryStart"] = $"{day.StartUtc:s}Z",
            ["fixedTermInWelfare"] = layout == BidLayout.Scalable ? true : null,
        };
        return findings.HasErrors ? null : new(rows, options);
    }
}
