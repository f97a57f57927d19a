using System.ComponentModel;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;
using GridWorkers.Ranking.Dispatching;
using GridWorkers.Ranking.Model;
using GridWorkers.Ranking.Scores;
using GridWorkers.Solvers;

namespace GridWorkers.Ranking;

/// <summary>
/// Scores every node of a grid by the metrics asked for. It computes only what they need, and each thing once.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RankingEngine
{
    /// <summary>However many periods there are.</summary>
    private const int ProgressLines = 20;

    private readonly RankingRequest request;
    private readonly Findings findings;
    private readonly IProgress<string>? progress;
    private readonly Deadline deadline;
    private readonly Topology grid;
    private readonly Lazy<LdlFactorisation> factors;
    private readonly Lazy<PtdfNorms> ptdf;
    private readonly Dictionary<Metric, ScoreSeries> scores = [];
    private readonly DispatchSeries dispatches;
    private readonly DispatchWarnings warnings;

    private RankingEngine(RankingRequest request, Findings findings, IProgress<string>? progress, Deadline deadline)
    {
        this.request = request;
        this.findings = findings;
        this.progress = progress;
        this.deadline = deadline;
        grid = new Topology(request.Grid, request.Slack ?? []);
        factors = new(() => new LdlFactorisation(grid));
        double CapacityOf(int line) => request.Grid.Lines[line].Capacity ?? 1;
        ptdf = new(() => PtdfNorms.Of(grid, factors.Value, grid.BreadthFirst, CapacityOf, deadline));
        dispatches = new(request.Grid);
        warnings = new(findings);
    }

    /// <summary>
    /// Null after errors. <paramref name="request"/> must be as <see cref="RankingDecoder"/> gives it.
    /// </summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static RankingResult? Rank(
        RankingRequest request, Findings findings, IProgress<string>? progress = null, CancellationToken stop = default)
    {
        try
        {
            var deadline = new Deadline(request.TimeLimitSeconds ?? MessageLimits.MaxSolverSeconds, stop);
            return new RankingEngine(request, findings, progress, deadline).Rank();
        }
        catch (GridException exception)
        {
            findings.Error(exception.Code, exception.Path, exception.Message);
        }
        catch (SolverException exception)
        {
            findings.Error(ErrorCodes.Invalid, "grid", exception.Message);
        }
        catch (DeadlineException)
        {
            stop.ThrowIfCancellationRequested();
            findings.Error(
                ErrorCodes.LimitExceeded, "timeLimitSeconds", "The ranking did not finish within its time limit.");
        }

        return null;
    }

    private static bool NeedsDispatch(Metric metric) => metric >= Metric.DispatchVolume;

    private RankingResult? Rank()
    {
        var cheap = Enum.GetValues<Metric>().Where(metric => metric != Metric.OutageCost).ToList();
        var metrics = request.Metrics is [_, ..] asked ? asked : cheap;
        var compared = metrics.Contains(Metric.OutageCost) ? cheap : [];
        var needed = metrics.Union(compared).Order().ToLookup(NeedsDispatch);
        var periods = request.Periods is [_, ..] given ? given : null;

        // The dispatch uses one core, so it runs beside the scores that do not need it.
        List<Metric> ofMarket = [.. needed[true]];
        var markets = ofMarket is [] ? null : DedicatedThreads.Start(() => ScoreMarkets(ofMarket, periods));
        Dictionary<Metric, double[]> ofNetwork;
        try
        {
            ofNetwork = needed[false].ToDictionary(metric => metric, metric => Rankings.RoundOff(Score(metric)));
        }
        finally
        {
            // It writes findings, which only one thread may do.
            markets?.GetAwaiter().GetResult();
        }

        var means = ofNetwork.Concat(scores.Select(each => KeyValuePair.Create(each.Key, each.Value.Mean())))
            .ToDictionary();
        if (means.Values.Any(values => !values.All(double.IsFinite)))
        {
            findings.Error(
                ErrorCodes.LimitExceeded, "grid", "The scores overflow: the grid's numbers span too many magnitudes.");
            return null;
        }

        NodeScore ScoreOf(Metric metric, int node)
        {
            var score = new NodeScore(request.Grid.Nodes[node].Id, means[metric][node]);
            return periods is not null && scores.TryGetValue(metric, out var series)
                ? score with { Highest = series.Highest[node], HighestAt = periods[series.HighestAt[node]].Label }
                : score;
        }

        IReadOnlyList<NodeScore> Ranked(Metric metric) =>
            [.. Rankings.Order(means[metric]).Select(node => ScoreOf(metric, node))];
        Agreement AgreementOf(Metric metric) =>
            Rankings.Compare(Words.Of(metric), means[metric], means[Metric.OutageCost]);
        return new RankingResult
        {
            Rankings = metrics.ToDictionary(Words.Of, Ranked),
            Dispatch = dispatches.Mean(),
            Agreement = compared is [] ? null : [.. compared.Select(AgreementOf)],
            Periods = periods?.Select((period, k) => dispatches.Summary(period.Label, k)).ToList(),
            Map = dispatches.Map(),
        };
    }

    private double[] Score(Metric metric) => metric switch
    {
        Metric.Degree => Array.ConvertAll(grid.Neighbours, around => around.Length / Math.Max(1.0, grid.NodeCount - 1)),
        Metric.Betweenness => Betweenness.Of(grid, deadline),
        Metric.PtdfSum => ptdf.Value.Sum,
        Metric.PtdfMax => ptdf.Value.Max,
        Metric.PtdfWeightedSum => ptdf.Value.Weighted,
        _ => throw new ArgumentOutOfRangeException(nameof(metric)),
    };

    private DispatchSeries ScoreMarkets(List<Metric> metrics, IReadOnlyList<GridPeriod>? periods)
    {
        metrics.ForEach(metric => scores[metric] = new(grid.NodeCount));
        if (periods is null)
        {
            ScoreMarket(metrics, grid, "", progress);
            return dispatches;
        }

        foreach (var (index, period) in periods.Index())
        {
            var when = $"Period {UserText.Quote(period.Label)}: ";
            try
            {
                ScoreMarket(metrics, new(request.Grid.During(period), request.Slack ?? []), when, null);
            }
            catch (GridException exception)
            {
                throw new GridException(exception.Code, exception.Path, when + exception.Message);
            }

            if (ProgressLines * (index + 1) / periods.Count > ProgressLines * index / periods.Count)
            {
                progress?.Report($"Ranked {index + 1} of {periods.Count} periods.");
            }
        }

        return dispatches;
    }

    private void ScoreMarket(List<Metric> metrics, Topology state, string when, IProgress<string>? outages)
    {
        deadline.Check();
        var market = new Market(request, state, factors, warnings.During(when), deadline);
        metrics.ForEach(metric => scores[metric].Add(Rankings.RoundOff(market.Score(metric, outages))));
        dispatches.Add(market.Scored);
    }
}
