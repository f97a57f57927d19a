using System.Text.Json.Nodes;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files;

namespace GridWorkers.Cli.Commands;

internal sealed class BordersCommand : FileCommand
{
    private readonly MemberFlags members = new MemberFlags()
        .List(
            "borders",
            Flags.List(
                "--borders", "FROM-TO,…", "As DE-FR, or DE-LU:FR where hyphens leave doubt. Default: all, both ways."),
            Border)
        .Text("areaColumn", Flags.Text("--area-column", "NAME", "In nodes.csv. Default: area, or PyPSA's country."))
        .Text("fromColumn", Flags.Text("--from-column", "NAME", "In lines.csv. Default: node_from."))
        .Text("toColumn", Flags.Text("--to-column", "NAME", "In lines.csv. Default: node_to."))
        .Number(
            "intervalMinutes",
            Flags.Positive(
                "--interval-minutes", "MINUTES", "How long each value holds. Default: told from the times."));

    public BordersCommand()
        : base(
            "borders",
            "Sum line flows, capacities and prices to the borders between areas.",
            MessageTypes.BorderRequest,
            new("FOLDER") { Description = "nodes.csv, lines.csv and the time series, or a solved PyPSA network." },
            "borders samples/borders --out results") =>
        this.AddAll([.. members.All, .. SharedOptions, .. ReadOptions.TimesAndNumbers]);

    protected override FileMessage? Read(Call call, string path, string requestId, Findings findings) =>
        BorderFolder.Read(path, requestId, members.Read(call), ReadOptions.Read(call), findings);

    private static JsonNode? Border(string text) =>
        text.Split(':', StringSplitOptions.TrimEntries) is [var from, var to]
            ? new JsonObject { ["from"] = from, ["to"] = to }
            : text;
}
