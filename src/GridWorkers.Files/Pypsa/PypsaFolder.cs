using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Periods;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Pypsa;

/// <summary>Turns what PyPSA's <c>export_to_csv_folder</c> writes into a message.</summary>
internal static class PypsaFolder
{
    private const string UsualAreaColumn = "country";

    /// <summary>Whether it has a table of buses, and none of nodes.</summary>
    public static bool IsOne(string path) =>
        TableFolder.Find(path, ["buses", "nodes"], new Findings()).Keys.ToList() is ["buses"];

    /// <summary>A <c>ranking-request</c>; null after errors.</summary>
    /// <param name="options">Further members of the request.</param>
    public static FileMessage? ReadGrid(
        string folder,
        string requestId,
        JsonObject options,
        PeriodChoice period,
        ReadSettings settings,
        Findings findings)
    {
        var network = new Network(folder, UsualAreaColumn, settings, findings);
        return findings.HasErrors
            ? null
            : new NetworkGrid(network).Read(period).Message(requestId, options, period, findings);
    }

    /// <summary>A <c>border-request</c>; null after errors.</summary>
    /// <param name="options">Further members of the request. <c>areaColumn</c> names a column of the buses.</param>
    public static FileMessage? ReadBorders(
        string folder, string requestId, JsonObject options, ReadSettings settings, Findings findings)
    {
        if ((options["fromColumn"] ?? options["toColumn"]) is not null)
        {
            findings.Error(
                ErrorCodes.Invalid,
                folder,
                "PyPSA's branches run from bus0 to bus1. Leave out --from-column and --to-column.");
            return null;
        }

        var areaColumn = (string?)options["areaColumn"] ?? UsualAreaColumn;
        var others = options.DeepClone().AsObject();
        others.Remove("areaColumn");
        var network = new Network(folder, areaColumn, settings, findings);
        return findings.HasErrors ? null : new SolvedBorders(network, areaColumn).Message(requestId, others);
    }
}
