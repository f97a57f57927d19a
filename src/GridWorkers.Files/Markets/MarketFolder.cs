using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Omie;

namespace GridWorkers.Files;

/// <summary>Turns a folder of market tables, or of OMIE's files, into a <c>clearing-request</c>.</summary>
internal static class MarketFolder
{
    /// <summary>Null after errors.</summary>
    /// <param name="options">They replace those of <c>options.json</c>.</param>
    /// <param name="neighbourPrices">A file of France's prices, for a day of OMIE's.</param>
    public static FileMessage? Read(
        string folder,
        string requestId,
        JsonObject options,
        ReadSettings settings,
        Findings findings,
        string? neighbourPrices = null)
    {
        if (OmieFiles.AreIn(folder))
        {
            return OmieFolder.Read(folder, requestId, options, neighbourPrices, settings, findings);
        }

        if (neighbourPrices is not null)
        {
            findings.Error(
                ErrorCodes.Invalid, folder, "--neighbour-prices is for OMIE's bids, and there is no CAB or DET here.");
        }

        var paths = MarketFiles.Find(folder, findings);
        var files = new MarketFiles(folder, paths, options, settings, findings);
        var body = MessageWriter.Write(MessageTypes.ClearingRequest, requestId, [], paths.Values, json =>
        {
            json.WriteStartObject("options");
            files.WriteOptions(json);
            json.WriteEndObject();
            json.WriteStartObject("market");
            foreach (var name in files.Tables.Keys)
            {
                json.WritePropertyName(name);
                files.WriteTable(name, json);
            }

            json.WriteEndObject();
        });
        return findings.HasErrors ? null : new(body, files.Locate);
    }
}
