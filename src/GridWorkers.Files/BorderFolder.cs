using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files;

/// <summary>Turns a folder of nodes, lines and time tables into a <c>border-request</c>.</summary>
public static class BorderFolder
{
    /// <summary>Below its header a time table holds only times and numbers, so its start shows its encoding.</summary>
    private const long HeaderBytes = 1 << 20;

    private static readonly string[] Lists = ["nodes", "lines"];

    private static readonly string[] Series =
        ["capacities_up", "capacities_down", "net_flow", "sent_up", "received_up", "sent_down", "received_down", "prices", "net_positions"];

    /// <summary>Null after errors.</summary>
    /// <param name="options">Further members of the request.</param>
    public static FileMessage? Read(string folder, string requestId, JsonObject options, ReadSettings settings, Findings findings)
    {
        var files = TableFolder.Find(folder, [.. Lists, .. Series], findings);
        foreach (var name in Lists.Where(name => !files.ContainsKey(name) && !findings.HasErrors).ToList())
        {
            findings.Error(ErrorCodes.Missing, folder, $"The folder has no {name}.csv.");
        }

        List<Origin> origins = [.. Lists.Concat(Series).Where(files.ContainsKey).Select(name => new Origin(name, files[name]))];
        var names = new HashSet<string>();
        bool IsNamed(string column) => names.Contains(Names.Key(column)) || column.EndsWith(".0", StringComparison.Ordinal);
        var body = MessageWriter.Write(MessageTypes.BorderRequest, requestId, options, files.Values, json =>
        {
            foreach (var origin in origins)
            {
                json.WritePropertyName(origin.Prefix);
                if (Lists.Contains(origin.Prefix))
                {
                    string[] header = ["node", "area", "line", "node_from", "node_to"];
                    Table.Read(origin.File, header, settings, findings, table => RowTable.Write(table, json, origin, _ => false, names));
                }
                else
                {
                    Table.Read(
                        origin.File,
                        TimeTableWriter.TimeNames,
                        settings,
                        findings,
                        table => TimeTableWriter.Write(table, json, origin, IsNamed),
                        HeaderBytes);
                }
            }
        });
        return findings.HasErrors ? null : new(body, Origin.Locator(origins));
    }
}
