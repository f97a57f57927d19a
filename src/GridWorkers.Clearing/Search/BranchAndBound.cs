using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Branch and bound over the switches. A selection that has no prices is cut off where it is met, by one branch for
/// each switch that could turn. That judges a selection by its best volumes; <see cref="PriceBranching"/> takes up
/// the doubt that this leaves.
/// </summary>
/// <remarks>
/// A branch fixes some switches, and its bound is the welfare W of its <see cref="Relaxation"/>. With W* the
/// incumbent's welfare and d a switch's reduced cost:
/// <code>
/// W ≤ W*                prune
/// W − |d|·move ≤ W*     fix that switch as it is; move is the least by which turning changes it
/// a switch is split     branch on it, off and on
/// a line burns energy   branch on its way
/// else, prices exist    a new incumbent
/// priced, no prices     branch on an open block at fault, or else on a curve whose price was a mix
/// else                  branch i turns switch i, and keeps the switches before it
/// </code>
/// </remarks>
/// <param name="priced">A tighter relaxation to bound the branches by.</param>
internal sealed class BranchAndBound(
    SearchContext context, Choice[] root, double bound, PricedRelaxation? priced = null)
{
    // That holds only at an optimum of the plain relaxation.
    private readonly bool rejectionCutsSuffice = priced is null && context.Problem.RejectionCutsSuffice;
    private readonly PseudoCosts pseudoCosts = new(context.Problem);
    private readonly Twins twins = new(context.Problem, root);
    private readonly PriorityQueue<Branch, double> open = new();
    private Branch? next = new(null, bound);

    /// <summary>No valid selection under the root has more welfare than this or than the best result.</summary>
    public double Bound => Math.Max(
        next?.Bound ?? double.NegativeInfinity, open.Count > 0 ? open.Peek().Bound : double.NegativeInfinity);

    public bool IsDone => Bound <= context.Incumbent.Cutoff;

    /// <summary>How many selections it has cut off for want of prices.</summary>
    public int Cuts { get; private set; }

    private long Effort => context.Effort + (priced?.Effort ?? 0);

    /// <summary>Deals the best open branches of trees that share a root out among them again.</summary>
    public static void Deal(BranchAndBound[] trees)
    {
        const int FromEach = 200;
        var best = new List<Branch>();
        foreach (var tree in trees)
        {
            for (var taken = 0; taken < FromEach && tree.open.TryDequeue(out var branch, out _); taken++)
            {
                best.Add(branch);
            }
        }

        foreach (var (place, branch) in best.OrderByDescending(branch => branch.Bound).Index())
        {
            trees[place % trees.Length].Push(branch);
        }
    }

    /// <summary>A tree over some switches. The others stay as in the best result.</summary>
    public static BranchAndBound Within(SearchContext context, Choice[] allowed, List<int> part)
    {
        var choices = Array.ConvertAll(context.Incumbent.Best!.Trade.Ratio, Same);
        part.ForEach(k => choices[k] = allowed[k]);
        return new(context, choices, context.Incumbent.Bound);
    }

    /// <summary>Goes on until it is done or has spent this much more <see cref="SearchContext.Effort"/>.</summary>
    public void Explore(long effort)
    {
        // Plunging finds results and keeps the basis warm, but does nothing for the bound far below it.
        const double PlungeDepth = 0.5;
        for (var end = Effort + effort; !IsDone && Effort < end;)
        {
            if (next is not null && Bound - next.Bound > PlungeDepth * (Bound - context.Incumbent.Cutoff))
            {
                Push(next);
                next = null;
            }

            next ??= open.Dequeue();
            next = Expand(next);
        }
    }

    private static Choice Opposite(double ratio) => ratio > 0 ? Choice.Off : Choice.On;

    private static Choice Same(double ratio) => ratio > 0 ? Choice.On : Choice.Off;

    private Branch? Expand(Branch branch)
    {
        context.Deadline.Check();
        var choices = root.ToArray();
        var path = branch.Path;
        for (var decision = path; decision is not null; decision = decision.Earlier)
        {
            choices[decision.Switch] = decision.Choice;
        }

        var isPossible = twins.Propagate(choices) && context.Bounds.Narrow(choices);
        if (!isPossible || Relax(choices, branch) is not { } relaxed)
        {
            return null;
        }

        if (branch.Moved > 0)
        {
            pseudoCosts.Update(path!.Switch, path.Choice, (branch.Bound - relaxed.Welfare) / branch.Moved);
        }

        if (relaxed.Welfare <= context.Incumbent.Cutoff)
        {
            return null;
        }

        path = FixByReducedCost(relaxed, choices, path);
        var here = new Branch(path, relaxed.Welfare) { Narrowed = branch.Narrowed };
        if (relaxed.Fractional is [])
        {
            if (priced is not null)
            {
                return JudgeSelection(relaxed, choices, here);
            }

            return context.FindPricingFailure(relaxed) is { } failure
                ? BranchOnWay(relaxed, here) ?? CutOff(relaxed, choices, here, failure.Violators)
                : null;
        }

        return priced is null ? BranchOnSplit(relaxed, choices, here) : BranchPastFlexible(relaxed, choices, here);
    }

    // Some period of a flexible block is nearly always split, and choosing one hardly moves the bound. So they go last.
    private Branch BranchPastFlexible(RelaxedSolution relaxed, Choice[] choices, Branch here)
    {
        var problem = context.Problem;
        var firm = relaxed.Fractional.FindAll(
            k => choices[k] == Choice.Open && problem.Variants[k].Block.Type != BlockType.Flexible);
        if (firm.Count > 0)
        {
            return BranchOnSplit(relaxed with { Fractional = firm }, choices, here);
        }

        var loser = priced!.WorstLoser(relaxed, choices);
        if (loser is null)
        {
            var whole = Array.ConvertAll(relaxed.Ratio, Same);
            relaxed.Fractional.ForEach(k => whole[k] = Choice.Off);
            if (context.SolveAboveCutoff(whole) is { Fractional: [] } exact)
            {
                context.FindPricingFailure(exact);
            }
        }

        return BranchOnPrice(relaxed, here)
            ?? (loser is { } block ? BranchOnBlock(relaxed, here, block) : BranchOnSplit(relaxed, choices, here));
    }

    private Branch BranchOnBlock(RelaxedSolution relaxed, Branch here, int block)
    {
        var turn = new Decision(here.Path, block, Opposite(relaxed.Ratio[block]));
        Push(here with { Path = turn, Bound = BoundIfTurned(relaxed, block) });
        return here with { Path = new(here.Path, block, Same(relaxed.Ratio[block])) };
    }

    private Branch BranchOnSplit(RelaxedSolution relaxed, Choice[] choices, Branch here)
    {
        var k = pseudoCosts.SelectSwitch(relaxed, choices);
        var share = relaxed.Ratio[k] / Math.Max(relaxed.Ratio[k], context.Problem.MinimumOf(k));
        var off = here with { Path = new(here.Path, k, Choice.Off), Moved = share };
        var on = here with { Path = new(here.Path, k, Choice.On), Moved = 1 - share };
        Push(share > 0.7 ? off : on);
        return share > 0.7 ? on : off;
    }

    private Decision? FixByReducedCost(RelaxedSolution relaxed, Choice[] choices, Decision? path)
    {
        for (var k = 0; k < choices.Length; k++)
        {
            var isOpenAndWhole = choices[k] == Choice.Open && relaxed.Ratio[k] is 0 or 1;
            if (isOpenAndWhole && BoundIfTurned(relaxed, k) <= context.Incumbent.Cutoff)
            {
                choices[k] = Same(relaxed.Ratio[k]);
                path = new(path, k, choices[k]);
            }
        }

        return path;
    }

    private RelaxedSolution? Relax(Choice[] choices, Branch branch) => priced is null
        ? context.Solve(choices, narrowed: branch.Narrowed)
        : priced.Solve(choices, branch.Narrowed, context.Deadline, context.Incumbent.Cutoff);

    // Its prices were only near the curves' own, and only chosen blocks had to earn theirs.
    private Branch? JudgeSelection(RelaxedSolution relaxed, Choice[] choices, Branch here)
    {
        var exact = context.SolveAboveCutoff(Array.ConvertAll(relaxed.Ratio, Same));
        var violators = (exact is { Fractional: [] } ? context.FindPricingFailure(exact)?.Violators : null) ?? [];
        if (here.Bound <= context.Incumbent.Cutoff)
        {
            return null;
        }

        IEnumerable<int> Family(int k) => context.Problem.Variants[k].Supporters.SelectMany(Family).Prepend(k);
        foreach (var k in violators.SelectMany(Family).Where(k => choices[k] == Choice.Open))
        {
            return BranchOnBlock(relaxed, here, k);
        }

        return BranchOnPrice(relaxed, here) ?? CutOff(relaxed, choices, here, violators);
    }

    private Branch? BranchOnPrice(RelaxedSolution relaxed, Branch here)
    {
        if (priced!.SplitCurve(relaxed) is not { } halves)
        {
            return null;
        }

        Push(here with { Narrowed = [.. here.Narrowed, halves.Below] });
        return here with { Narrowed = [.. here.Narrowed, halves.Above] };
    }

    private double BoundIfTurned(RelaxedSolution relaxed, int @switch) =>
        relaxed.Welfare - relaxed.CostOfTurning(@switch, context.Problem.MinimumOf(@switch));

    private Branch? BranchOnWay(RelaxedSolution relaxed, Branch here)
    {
        var flows = relaxed.Flows;
        var burning = context.Problem.Network.Lines.Where(line => line.BurnsEnergy(flows));
        if (burning.MaxBy(line => Math.Min(flows[line.Forward], flows[line.Back])) is not { } worst)
        {
            return null;
        }

        Branch Closing(int way) => here with { Narrowed = [.. here.Narrowed, ColumnRange.At(way, 0)] };
        var sendsForward = flows[worst.Forward] >= flows[worst.Back];
        Push(Closing(sendsForward ? worst.Forward : worst.Back));
        return Closing(sendsForward ? worst.Back : worst.Forward);
    }

    // The violators come first, then what can move their prices most.
    private Branch? CutOff(RelaxedSolution relaxed, Choice[] choices, Branch here, List<int> violators)
    {
        Cuts++;
        context.NoteCut(relaxed.Welfare);
        var path = here.Path;
        Branch? first = null;
        var candidates = violators.Take(1).Concat(BranchingCandidates(relaxed, choices, violators));
        foreach (var k in candidates.Where(k => choices[k] == Choice.Open))
        {
            var turn = new Decision(path, k, Opposite(relaxed.Ratio[k]));
            var turned = here with { Path = turn, Bound = BoundIfTurned(relaxed, k) };
            if (first is not null)
            {
                Push(turned);
            }

            first ??= turned;
            choices[k] = Same(relaxed.Ratio[k]);
            path = new(path, k, choices[k]);
            if (!rejectionCutsSuffice && !context.Bounds.Narrow(choices))
            {
                break;
            }

            if (choices.Index().Any(other => other.Item == Choice.Off && relaxed.Ratio[other.Index] > 0))
            {
                Push(here with { Path = path });
                break;
            }
        }

        return first;
    }

    private IEnumerable<int> BranchingCandidates(RelaxedSolution relaxed, Choice[] choices, List<int> violators)
    {
        var problem = context.Problem;
        var weight = new double[context.Problem.PeriodCount];
        foreach (var (node, mw) in violators.Take(1).SelectMany(problem.LegsOf))
        {
            weight[node % weight.Length] += mw;
        }

        bool TurningMayHelp(int k) => relaxed.Ratio[k] > 0 || !(rejectionCutsSuffice || problem.IsOptional(k));
        double Overlap(int k) => problem.LegsOf(k).Sum(leg => leg.Value * weight[leg.Index % weight.Length]);
        return Enumerable.Range(0, choices.Length)
            .Where(k => choices[k] == Choice.Open && TurningMayHelp(k))
            .OrderByDescending(k => Overlap(k) * (relaxed.Ratio[k] > 0 ? 1 : -1));
    }

    private void Push(Branch branch)
    {
        if (branch.Bound > context.Incumbent.Cutoff)
        {
            open.Enqueue(branch, -branch.Bound);
        }
    }

    private sealed record Decision(Decision? Earlier, int Switch, Choice Choice);

    /// <param name="Moved">How far its last decision moved a split switch.</param>
    private sealed record Branch(Decision? Path, double Bound, double Moved = 0)
    {
        /// <summary>The ways of lossy lines that it has closed or, in a priced tree, its parts of curves.</summary>
        public ColumnRange[] Narrowed { get; init; } = [];
    }
}
