using System.Text.Json;

namespace GridWorkers.Contracts.Ranking;

public record RankingResult
{
    /// <summary>By metric: every node, highest score first, ties in input order.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<NodeScore>> Rankings { get; init; }

    /// <summary>Null where no metric needs one. With periods, each of its numbers is the mean over them.</summary>
    public Dispatch? Dispatch { get; init; }

    /// <summary>How well each other metric foretells <c>outage-cost</c>, where that was asked for.</summary>
    public IReadOnlyList<Agreement>? Agreement { get; init; }

    /// <summary>The request's periods, in its order. Null where it has none.</summary>
    public IReadOnlyList<RankedPeriod>? Periods { get; init; }

    /// <summary>Null where no node has coordinates.</summary>
    public GridMap? Map { get; init; }

    /// <summary>Every node, highest score first.</summary>
    /// <exception cref="ArgumentException">The request did not ask for this metric.</exception>
    public IReadOnlyList<NodeScore> By(Metric metric) =>
        Rankings.GetValueOrDefault(JsonNamingPolicy.KebabCaseLower.ConvertName(metric.ToString()))
        ?? throw new ArgumentException($"{metric} was not among the request's metrics.", nameof(metric));
}

/// <param name="Score">With periods, the mean over them.</param>
public readonly record struct NodeScore(string Node, double Score)
{
    /// <summary>Its highest score in any period. Null without periods, and for scores of the network alone.</summary>
    public double? Highest { get; init; }

    /// <summary>The label of the first period in which it scores <see cref="Highest"/>.</summary>
    public string? HighestAt { get; init; }
}

/// <param name="Cost">Of its dispatch. Null where no metric needs one.</param>
/// <param name="Shed">In MW, over all nodes. Null where no metric needs a dispatch.</param>
public sealed record RankedPeriod(string Label, double? Cost, double? Shed);

/// <param name="RankCorrelation">Spearman's, over all nodes. Null where either score is the same for all.</param>
/// <param name="TopTenOverlap">
/// How many of the ten costliest outages, of those that cost anything, are in the metric's top ten.
/// </param>
public sealed record Agreement(string Metric, double? RankCorrelation, int TopTenOverlap);

/// <summary>Maps by generator, node or line. Zeros are left out.</summary>
public sealed record Dispatch
{
    public double Cost { get; init; }

    public required IReadOnlyDictionary<string, double> Generation { get; init; }

    /// <summary>A generator's rent per MW: its node's price less its marginal cost, or 0.</summary>
    public IReadOnlyDictionary<string, double>? Gamma { get; init; }

    public IReadOnlyDictionary<string, double>? Shed { get; init; }

    public required IReadOnlyDictionary<string, double> Prices { get; init; }

    public IReadOnlyDictionary<string, double>? Flows { get; init; }

    /// <summary>What each DC line takes at its first node. Null where the grid has none.</summary>
    public IReadOnlyDictionary<string, double>? DcFlows { get; init; }

    /// <summary>The dual of a line's limit in its own direction.</summary>
    public IReadOnlyDictionary<string, double>? MuPlus { get; init; }

    public IReadOnlyDictionary<string, double>? MuMinus { get; init; }
}

/// <summary>The answer to a ranking request.</summary>
public sealed record RankingCompleted : RankingResult, IWorkerEvent
{
    public string Type => MessageTypes.RankingCompleted;

    public required string RequestId { get; init; }

    public required string EventId { get; init; }

    /// <summary>What was left out, filled in or assumed; absent where nothing was.</summary>
    public IReadOnlyList<RequestError>? Warnings { get; init; }
}
