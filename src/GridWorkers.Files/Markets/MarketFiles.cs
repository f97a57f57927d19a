using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files;

/// <summary>The tables and the options in a market's folder.</summary>
/// <param name="flags">Options that replace those of <c>options.json</c>.</param>
internal sealed class MarketFiles(
    string folder, Dictionary<string, string> files, JsonObject flags, ReadSettings settings, Findings findings)
{
    private const string OptionsFile = "options";

    private static readonly string[] NumberColumns =
    [
        "period", "t", "p", "q", "p0", "p1", "mar", "fixedterm", "variableterm", "loadgradient", "cap", "rampup",
        "rampdown", "ram", "lb", "ptdf", "length", "capforward", "capback", "loss", "tariff", "previousflow", "sign",
        "maxexport", "maximport", "capacity", "factor", "minram", "price", "maxpower", "efficiency",
        "initialcharge", "cost",
    ];

    private static readonly string[] HeaderNames =
    [
        .. NumberColumns, "id", "zone", "z", "bidding_zone", "country", "node", "condition", "from_zone", "cnec_id",
        "line", "set", "from", "constraint_id",
    ];

    public Dictionary<string, SourceMap> Tables { get; } = files.Where(file => file.Key != OptionsFile)
        .ToDictionary(file => file.Key, file => new SourceMap($"market.{file.Key}", file.Value));

    public static Dictionary<string, string> Find(string folder, Findings findings, params string[] otherTables) =>
        TableFolder.Find(folder, [.. MarketTables.Names, .. otherTables], MarketTables.Coupling, findings, OptionsFile);

    public void WriteOptions(Utf8JsonWriter json)
    {
        MessageWriter.WriteMembers(json, flags);
        if (files.TryGetValue(OptionsFile, out var path) && SavedFile.ReadUtf8(path, settings, findings) is { } text)
        {
            using var document = JsonText.Parse(text, path, findings);
            if (document is not null)
            {
                var saved = new JsonField(document.RootElement, path, findings);
                MessageWriter.CopyMembers(json, saved, MessageWriter.NamesOf(flags));
            }
        }
    }

    public void WriteTable(string name, Utf8JsonWriter json) => Table.Read(
        Tables[name].File,
        HeaderNames,
        settings,
        findings,
        table => RowTableWriter.Write(table, json, Tables[name], IsNumber));

    /// <summary>Null for an option from the command line.</summary>
    public string? Locate(string path)
    {
        SourceMap[] options = files.TryGetValue(OptionsFile, out var file) ? [new(OptionsFile, file)] : [];
        return MessageWriter.NamesOf(flags).Any(name => path == $"options.{name}")
            ? null
            : SourceMap.Locator([.. options, .. Tables.Values, new("market", folder)])(path);
    }

    private static bool IsNumber(string key) =>
        NumberColumns.Contains(key) || (key.TrimEnd("0123456789".ToCharArray()) is "q" or "map");
}
