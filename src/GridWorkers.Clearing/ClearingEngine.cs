using System.ComponentModel;
using GridWorkers.Clearing.Audit;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;
using GridWorkers.Clearing.Results;
using GridWorkers.Clearing.Search;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing;

/// <param name="WasCutShort">Whether the time limit or a stop ended the search, so that another run may differ.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Cleared(ClearingResult Result, bool WasCutShort);

/// <summary>Chooses the orders that maximise welfare among those that one price per zone and period supports.</summary>
/// <remarks>
/// With x an order's accepted share, q its MW (selling positive), p its own price and n a zone in a period:
/// <code>
/// maximise    −Σ x·q·p
/// subject to  Σ x·q = net export of n, within the network's limits
///             x = 0 or MAR ≤ x ≤ 1 for a block; a complex order is active or trades nothing
///             prices π exist at which the curves, the network and the active complex orders want their volumes,
///             no accepted block loses money with its descendants, and each active order meets its condition
/// </code>
/// Without the prices this is the master problem, <see cref="Master.Relaxation"/>. <see cref="PriceFinder"/> looks
/// for them, and <see cref="MarketSearch"/> joins the two.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ClearingEngine
{
    /// <summary>
    /// The time that a search with nothing to show gets for the result that rejects every block and complex order.
    /// </summary>
    private const double LastResortSeconds = 120;

    private const string Assumption =
        "Each selection of orders trades the volumes that maximise its welfare. No block is cut further, no tie is "
        + "shared another way and no price is clipped merely to save an order.";

    /// <summary>
    /// An audited result, the best so far if <paramref name="stop"/> or the time limit cuts in. Null after errors.
    /// </summary>
    public static Cleared? Clear(
        Market market, Findings findings, IProgress<Iteration>? progress = null, CancellationToken stop = default)
    {
        var deadline = new Deadline(market.Options.TimeLimitSeconds, stop);
        var lastResort = new Deadline(market.Options.TimeLimitSeconds + LastResortSeconds);
        var problem = new Problem(market);
        var incumbent = new Incumbent(market, progress);
        try
        {
            var finished = MarketSearch.Run(problem, incumbent, [], deadline, lastResort);
            if (incumbent.Best is null)
            {
                Infeasibility.Report(problem, finished, findings);
                return null;
            }

            var best = Finish(problem, incumbent, [], finished ? deadline : null);
            var result = ResultBuilder.Build(problem, best, incumbent.Bound, incumbent.Iterations);
            if (NearViolations(problem, result) is [_, ..] banned)
            {
                var second = new Incumbent(market, progress);
                finished &= MarketSearch.Run(problem, second, banned, deadline, lastResort);
                if (second.Best is not null)
                {
                    var steps = incumbent.Iterations.Concat(second.Iterations)
                        .Select((step, k) => step with { Number = k + 1 });
                    best = Finish(problem, second, banned, null);
                    result = ResultBuilder.Build(problem, best, incumbent.Bound, [.. steps]);
                }
            }

            result = result with
            {
                BoundAssumes = incumbent.IsBoundInDoubt ? Assumption : null,
                Published = PublishedPrices.Compare(market.PublishedPrices, result.Prices),
            };
            Audit(market, result, cutsCoarse: best.Trade.CoarseCuts.Count > 0, findings);
            return findings.HasErrors ? null : new(result, !finished);
        }
        catch (Exception exception) when (exception is SolverException or DeadlineException)
        {
            findings.Error(ErrorCodes.LimitExceeded, "market", exception.Message);
            return null;
        }
    }

    private static void Audit(Market market, ClearingResult result, bool cutsCoarse, Findings findings)
    {
        var faults = ClearingAudit.Check(market, result, cutsCoarse);
        foreach (var fault in faults)
        {
            findings.Error(ErrorCodes.AuditFailed, "market", $"The result failed its audit, and is withheld: {fault}");
        }

        foreach (var cut in cutsCoarse ? ClearingAudit.Check(market, result).Except(faults) : [])
        {
            findings.Warn(ErrorCodes.LimitExceeded, "market", $"Accepting more would need a clipped price: {cut}");
        }
    }

    private static PricedTrade Finish(Problem problem, Incumbent incumbent, List<int> banned, Deadline? deadline)
    {
        var settled = Settlement.Settle(problem, incumbent.Best!);
        var fullest = deadline is null ? settled : EqualWelfare.TradeMost(problem, settled, deadline);
        return Twins.InOrder(problem, fullest, banned.Concat(problem.Forced));
    }

    private static List<int> NearViolations(Problem problem, ClearingResult result)
    {
        var options = problem.Market.Options;
        var near = options.NearViolationCut == NearViolationCut.None
            ? []
            : result.Orders.Where(order => order.NearlyParadoxical).ToList();
        if (options.NearViolationCut == NearViolationCut.One && near.Count > 0)
        {
            near = [near[new Random(options.Seed).Next(near.Count)]];
        }

        var names = near.Select(order => (order.Kind, order.Id)).ToHashSet();
        return
        [
            .. Enumerable.Range(0, problem.SwitchCount).Where(k => names.Contains(Explanations.NameOf(problem, k))),
        ];
    }
}
