using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Entsoe;
using GridWorkers.Files.Pypsa;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files;

/// <summary>
/// Turns a folder of nodes, lines and time tables, of ENTSO-E exports or from PyPSA into a <c>border-request</c>.
/// </summary>
internal static class BorderFolder
{
    /// <summary>Below its header a time table holds only times and numbers, so its start shows its encoding.</summary>
    private const long HeaderBytes = 1 << 20;

    private static readonly string[] Lists = ["nodes", "lines"];

    private static readonly string[] Series =
    [
        "capacities_up", "capacities_down", "net_flow", "sent_up", "received_up", "sent_down", "received_down",
        "prices", "net_positions",
    ];

    /// <summary>Null after errors.</summary>
    /// <param name="options">Further members of the request.</param>
    public static FileMessage? Read(
        string folder, string requestId, JsonObject options, ReadSettings settings, Findings findings)
    {
        if (PypsaFolder.IsOne(folder))
        {
            return PypsaFolder.ReadBorders(folder, requestId, options, settings, findings);
        }

        if (EntsoeFolder.Holds(folder, settings))
        {
            return EntsoeFolder.Read(folder, requestId, options, settings, findings);
        }

        var files = TableFolder.Find(folder, [.. Lists, .. Series], findings);
        foreach (var name in Lists.Where(name => !files.ContainsKey(name) && !findings.HasErrors).ToList())
        {
            findings.Error(ErrorCodes.Missing, folder, $"The folder has no {name}.csv.");
        }

        if (!findings.HasErrors && !Series.Any(files.ContainsKey))
        {
            findings.Error(
                ErrorCodes.Missing, folder, "The folder has no time table, such as net_flow.csv or prices.csv.");
        }

        var infersLengths = options["intervalMinutes"] is null;
        List<SourceMap> sources =
            [.. Lists.Concat(Series).Where(files.ContainsKey).Select(name => new SourceMap(name, files[name]))];
        var names = new HashSet<string>();
        bool IsNamed(string column) =>
            names.Contains(Names.Key(column)) || column.EndsWith(".0", StringComparison.Ordinal);
        var body = MessageWriter.Write(MessageTypes.BorderRequest, requestId, options, files.Values, json =>
        {
            foreach (var source in sources)
            {
                json.WritePropertyName(source.Prefix);
                if (Lists.Contains(source.Prefix))
                {
                    string[] header = ["node", "area", "line", "node_from", "node_to"];
                    Table.Read(
                        source.File,
                        header,
                        settings,
                        findings,
                        table => RowTableWriter.Write(table, json, source, _ => false, names));
                }
                else
                {
                    Table.Read(
                        source.File,
                        TimeTableWriter.TimeNames,
                        settings,
                        findings,
                        table => TimeTableWriter.Write(table, json, source, IsNamed, infersLengths),
                        HeaderBytes);
                }
            }
        });
        return findings.HasErrors ? null : new(body, SourceMap.Locator(sources));
    }
}
