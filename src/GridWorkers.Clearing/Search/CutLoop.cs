using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Clearing.Pricing;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Search;

/// <summary>The named strategies: the master problem proposes a selection, and a cut removes it if it has no prices.</summary>
internal static class CutLoop
{
    public static void Run(Workbench bench, Choice[] allowed)
    {
        var (problem, score, options) = (bench.Problem, bench.Score, bench.Problem.Market.Options);
        var (cuts, exact) = (new List<Cut>(), true);
        bench.Relaxation.Unfold(allowed, null);
        for (var iteration = 1; iteration <= (options.MaxIterations ?? int.MaxValue); iteration++)
        {
            var (selection, bound) = SelectionProgram.Solve(problem, bench.Relaxation, allowed, cuts, score.AllowedGap / 2, bench.Deadline);

            // A cut that may have lost a valid selection ends the proof, though not the search.
            score.Prove(exact ? bound : double.PositiveInfinity);
            bench.Deadline.Check();
            var relaxed = selection is null ? null : bench.Promising(selection);
            var fault = relaxed is { Split: [] } ? bench.Fault(relaxed) : null;
            score.Record(Words.Of(options.CutStrategy));
            if (selection is null || bound <= score.Welfare + score.AllowedGap)
            {
                return;
            }

            var strong = fault is null ? [] : options.CutStrategy switch
            {
                CutStrategy.Benders => Benders(fault),
                CutStrategy.PriceBased => PriceBased(fault, selection),
                _ => [],
            };
            exact &= strong is [];
            cuts.AddRange(strong is [] ? [Turn(Enumerable.Range(0, selection.Length), selection)] : strong);
        }
    }

    private static Cut Turn(IEnumerable<int> switches, Choice[] selection) =>
        new([.. switches.Where(k => selection[k] == Choice.On)], [.. switches.Where(k => selection[k] == Choice.Off)]);

    // Drops each requirement without which the rest still cannot be met. Those left are an irreducible infeasible set.
    private static List<Cut> Benders(PriceFinder fault)
    {
        bool CanBeMet(List<Requirement> set) =>
            fault.LeastLoss(set) is { } prices && set.All(requirement => requirement.Margin(prices, prices) >= -Tolerances.Price);

        foreach (var culprit in fault.Culprits)
        {
            if (!CanBeMet(fault.Requirements.FindAll(requirement => requirement.Switch == culprit)))
            {
                return [new Cut([culprit], [])];
            }
        }

        if (!CanBeMet([]))
        {
            return [];
        }

        var conflict = fault.Requirements;
        foreach (var requirement in fault.Requirements)
        {
            var rest = conflict.FindAll(other => other.Switch != requirement.Switch);
            conflict = CanBeMet(rest) ? conflict : rest;
        }

        return [new Cut(conflict.ConvertAll(requirement => requirement.Switch), [])];
    }

    private static List<Cut> PriceBased(PriceFinder fault, Choice[] selection)
    {
        var (problem, cuts) = (fault.Market.Problem, new List<Cut>());
        var (options, prices) = (problem.Market.Options, fault.LeastLoss([]));
        foreach (var requirement in prices is null ? [] : fault.Requirements.Where(each => each.Margin(prices, prices) < -Tolerances.Price))
        {
            var (k, loss) = (requirement.Switch, -requirement.Margin(prices!, prices!) * requirement.Volume);
            if (k < problem.Lots.Length)
            {
                var periods = problem.Lots[k].Legs.Select(leg => leg.Index % problem.PeriodCount).ToHashSet();
                bool Overlaps(int lot) => lot == k || problem.Lots[lot].Legs.Any(leg => periods.Contains(leg.Index % problem.PeriodCount));
                cuts.Add(Turn(Enumerable.Range(0, problem.Lots.Length).Where(Overlaps), selection));
            }
            else if (problem.OfferAt(k).Order.Condition == Condition.LoadGradient
                ? loss * problem.Market.Hours > options.DeltaLoadGradient
                : loss > options.BetaMic * Math.Abs(requirement.Need * requirement.Volume))
            {
                cuts.Add(new([k], []));
            }
        }

        return cuts;
    }
}
