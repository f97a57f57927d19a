using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Omie;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files;

/// <summary>Turns a folder of market tables, or of OMIE's files, into a <c>clearing-request</c>.</summary>
internal static class MarketFolder
{
    private const string RemovalTable = "remove";

    /// <summary>Null after errors.</summary>
    /// <param name="options">They replace those of <c>options.json</c>.</param>
    /// <param name="neighbourPrices">A file of France's prices, for a day of OMIE's.</param>
    /// <param name="date">One of several days of OMIE's in the folder, as yyyymmdd.</param>
    public static FileMessage? Read(
        string folder,
        string requestId,
        JsonObject options,
        ReadSettings settings,
        Findings findings,
        string? neighbourPrices = null,
        string? date = null)
    {
        if (OmieFiles.AreIn(folder))
        {
            return OmieFolder.Read(folder, date, requestId, options, neighbourPrices, settings, findings);
        }

        if (neighbourPrices is not null)
        {
            findings.Error(
                ErrorCodes.Invalid, folder, "--neighbour-prices is for OMIE's bids, and there is no CAB or DET here.");
        }

        return OfTables(folder, MarketFiles.Find(folder, findings), requestId, options, settings, findings);
    }

    /// <summary>A scenario's tables and options as a request, and the ids in its table <c>remove</c>.</summary>
    public static (FileMessage? Changes, List<(string Id, string Place)> Removed) ReadScenario(
        string folder, JsonObject options, ReadSettings settings, Findings findings)
    {
        var paths = MarketFiles.Find(folder, findings, RemovalTable);
        if (paths.Count == 0 && !findings.HasErrors)
        {
            findings.Error(ErrorCodes.Missing, folder, "The scenario has no table, and so would change nothing.");
        }

        var removed = paths.Remove(RemovalTable, out var path) ? RemovalsIn(path, settings, findings) : [];
        return (OfTables(folder, paths, "scenario", options, settings, findings), removed);
    }

    private static List<(string Id, string Place)> RemovalsIn(string path, ReadSettings settings, Findings findings)
    {
        var source = new SourceMap(RemovalTable, path);
        var body = MessageWriter.Write("", "", [], [], json =>
        {
            json.WritePropertyName(RemovalTable);
            Table.Read(path, ["id"], settings, findings, rows => RowTableWriter.Write(rows, json, source, _ => false));
        });
        var removed = new List<(string Id, string Place)>();
        var faults = new Findings();
        using var document = findings.HasErrors ? null : JsonText.Parse(body, path, findings);
        if (document is not null)
        {
            var rows = new JsonTable(JsonField.Root(document.RootElement, faults)[RemovalTable], int.MaxValue, "id");
            while (rows.Next())
            {
                removed.Add((rows.Id(0), $"{path} row {source.Lines[rows.Row]}"));
            }
        }

        foreach (var error in faults.Errors)
        {
            findings.Error(error.Code, SourceMap.Locator([source])(error.Path) ?? path, error.Message);
        }

        return removed;
    }

    private static FileMessage? OfTables(
        string folder,
        Dictionary<string, string> paths,
        string requestId,
        JsonObject options,
        ReadSettings settings,
        Findings findings)
    {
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
