using System.CommandLine;
using GridWorkers.Cli.Calls;
using GridWorkers.Cli.Options;
using GridWorkers.Cli.Parsing;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.Files.Grids;
using GridWorkers.Files.Periods;

namespace GridWorkers.Cli.Commands;

internal sealed class RankCommand : FileCommand
{
    private readonly MemberFlags members = new MemberFlags()
        .List(
            "metrics",
            Flags.List(
                "--by",
                "METRIC,…",
                $"Of {string.Join(", ", Words.All<Metric>())}. Default: all but the last.",
                Words.All<Metric>()))
        .Number("voll", Flags.Positive("--voll", "PRICE", "The value of lost load. Default: 500."))
        .List("slack", Flags.List("--slack", "NODE,…", "The slack of each island. Default: its reference bus."))
        .List("failedNodes", Flags.List("--failed-nodes", "NODE,…", "Nodes whose generators are off."))
        .Switch(
            "capLambda",
            false,
            Flags.Switch("--no-cap-lambda", "Let scarcity count prices above the value of lost load."))
        .Number(
            "epsilon",
            Flags.Positive("--epsilon", "MW", "Added to each line's margin in ptdf-stress. Default: 1e-6."))
        .Number("timeLimitSeconds", Flags.TimeLimit("Then fail. Default: 1500."));

    private readonly Option<PeriodChoice> period = Flags.Parsed(
        "--period",
        "N|each",
        "For a folder: one period, from 1, or each in turn. Default: the means over all.",
        PeriodChoice.Parse,
        _ => "Expected a whole number of at least 1, or each.");

    public RankCommand()
        : base(
            "rank",
            "Rank the nodes of a grid.",
            MessageTypes.RankingRequest,
            new("CASE") { Description = "A MATPOWER file, a grid in JSON, or a folder from PyPSA or APEM." },
            "rank samples/grid.m --by betweenness,ptdf-sum,outage-cost --top 5") =>
        this.AddAll([.. members.All, period, .. SharedOptions, .. ReadOptions.Numbers]);

    protected override FileMessage? Read(Call call, string path, string requestId, Findings findings) =>
        GridSource.Read(path, requestId, members.Read(call), call.Get(period), ReadOptions.Read(call), findings);
}
