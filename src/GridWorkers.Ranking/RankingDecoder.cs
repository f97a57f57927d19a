using System.ComponentModel;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;

namespace GridWorkers.Ranking;

/// <summary>Reads a <c>ranking-request</c>, and reports all that is wrong with it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class RankingDecoder
{
    /// <summary>Null after errors.</summary>
    public static RankingRequest? Decode(JsonField message)
    {
        message.IsExtendedObjectOf(
            [
                "type", "requestId", "grid", "metrics", "voll", "slack", "failedNodes", "capLambda", "epsilon",
                "lineMargins", "timeLimitSeconds", "baseline",
            ],
            ["periods"]);
        var grid = PackedJson.Read(message["grid"], GridDecoder.Decode);
        var nodes = new KnownIds("node", grid?.Nodes.Select(node => node.Id));
        var lines = new KnownIds("line", grid?.Lines.Select(line => line.Id));
        var generators = new KnownIds("generator", grid?.Generators.Select(generator => generator.Id));
        var dcLines = new KnownIds("DC line", grid is null ? null : (grid.DcLines ?? []).Select(line => line.Id));
        var request = new RankingRequest
        {
            Grid = grid ?? new([], [], []),
            Metrics = message["metrics"].Optional?.Items(100)
                .Select(metric => metric.Word<Metric>())
                .Distinct()
                .ToList(),
            Voll = message["voll"].Optional?.Number(0, RankingLimits.MaxMagnitude),
            Slack = nodes.List(message["slack"]),
            FailedNodes = nodes.List(message["failedNodes"]),
            CapLambda = message["capLambda"].Optional?.Flag(),
            Epsilon = message["epsilon"].Optional?.Number(min: 1e-100),
            LineMargins = lines.Map(message["lineMargins"].Optional),
            TimeLimitSeconds = message["timeLimitSeconds"].Optional?.Number(0, MessageLimits.MaxSolverSeconds),
            Baseline = Baseline(message["baseline"], nodes, lines, generators, dcLines),
            Periods = message["periods"].Exists
                ? PackedJson.Read(message["periods"], list => PeriodDecoder.Decode(list, grid, nodes, generators))
                : null,
        };
        if (request is { Baseline: not null, Periods: [_, ..] })
        {
            message["baseline"].Error(ErrorCodes.Ambiguous, "A baseline is one dispatch. Give either it or periods.");
        }

        return message.Findings.HasErrors ? null : request;
    }

    private static Dispatch? Baseline(
        JsonField field, KnownIds nodes, KnownIds lines, KnownIds generators, KnownIds dcLines)
    {
        string[] members = ["cost", "generation", "gamma", "shed", "prices", "flows", "dcFlows", "muPlus", "muMinus"];
        if (!field.Exists || !field.IsObjectOfOnly(members))
        {
            return null;
        }

        return new Dispatch
        {
            Generation = generators.Map(field["generation"])!,
            Gamma = generators.Map(field["gamma"].Optional),
            Shed = nodes.Map(field["shed"].Optional),
            Prices = nodes.Map(field["prices"])!,
            Flows = lines.Map(field["flows"].Optional),
            DcFlows = dcLines.Map(field["dcFlows"].Optional),
            MuPlus = lines.Map(field["muPlus"].Optional),
            MuMinus = lines.Map(field["muMinus"].Optional),
        };
    }
}
