using GridWorkers.Clearing.Master;
using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Search;

/// <summary>
/// Branch and bound over the switches. A selection that has no prices is cut off where it is met, by one branch for each
/// switch that could turn, so no valid selection is ever lost and <see cref="Bound"/> is proven.
/// </summary>
internal sealed class Tree
{
    private readonly Workbench bench;
    private readonly Choice[] root;
    private readonly bool onlyRejectionMends;
    private readonly BranchingHistory history;
    private readonly PriorityQueue<Branch, double> open = new();
    private Branch? next;

    public Tree(Workbench bench, Choice[] root, double bound)
    {
        (this.bench, this.root, onlyRejectionMends) = (bench, root, bench.Problem.OnlyRejectionMends);
        (history, next) = (new BranchingHistory(bench.Problem), new Branch(null, bound));
    }

    /// <summary>No valid selection under the root has more welfare than this or than the best result.</summary>
    public double Bound => Math.Max(next?.Bound ?? double.NegativeInfinity, open.Count > 0 ? open.Peek().Bound : double.NegativeInfinity);

    public bool IsDone => Bound <= bench.Score.Cutoff;

    /// <summary>A tree over some switches. The others stay as in the best result.</summary>
    public static Tree Within(Workbench bench, Choice[] allowed, List<int> part)
    {
        var choices = Array.ConvertAll(bench.Score.Best!.Trade.Ratio, Same);
        part.ForEach(k => choices[k] = allowed[k]);
        return new(bench, choices, bench.Score.Bound);
    }

    /// <summary>Goes on until it is done or has spent this much more <see cref="Workbench.Effort"/>.</summary>
    public void Grow(long effort)
    {
        // Plunging finds results and keeps the basis warm, but does nothing for the bound far below it.
        const double PlungeDepth = 0.5;
        for (var end = bench.Effort + effort; !IsDone && bench.Effort < end;)
        {
            if (next is not null && Bound - next.Bound > PlungeDepth * (Bound - bench.Score.Cutoff))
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
        bench.Deadline.Check();
        var (choices, path) = (root.ToArray(), branch.Path);
        for (var step = path; step is not null; step = step.Earlier)
        {
            choices[step.Switch] = step.Choice;
        }

        if (!bench.Bounds.Narrow(choices) || bench.Solve(choices) is not { } relaxed)
        {
            return null;
        }

        if (branch.Moved > 0)
        {
            history.Learn(path!.Switch, path.Choice, (branch.Bound - relaxed.Welfare) / branch.Moved);
        }

        if (relaxed.Welfare <= bench.Score.Cutoff)
        {
            return null;
        }

        path = FixCostlySwitches(relaxed, choices, path);
        if (relaxed.Split is [])
        {
            return bench.Fault(relaxed) is { } fault ? CutOff(relaxed, choices, path, fault.Culprits) : null;
        }

        var k = history.Pick(relaxed, choices);
        var share = relaxed.Ratio[k] / Math.Max(relaxed.Ratio[k], bench.Problem.MinimumOf(k));
        Branch off = new(new(path, k, Choice.Off), relaxed.Welfare, share), on = new(new(path, k, Choice.On), relaxed.Welfare, 1 - share);
        Push(share > 0.7 ? off : on);
        return share > 0.7 ? on : off;
    }

    private Step? FixCostlySwitches(Relaxed relaxed, Choice[] choices, Step? path)
    {
        for (var k = 0; k < choices.Length; k++)
        {
            if (choices[k] == Choice.Open && relaxed.Ratio[k] is 0 or 1
                && relaxed.Welfare - relaxed.CostOfTurning(k, bench.Problem.MinimumOf(k)) <= bench.Score.Cutoff)
            {
                path = new(path, k, choices[k] = Same(relaxed.Ratio[k]));
            }
        }

        return path;
    }

    // Branch i turns switch i and keeps those before it. The culprits come first, then what can move their prices most.
    private Branch? CutOff(Relaxed relaxed, Choice[] choices, Step? path, List<int> culprits)
    {
        Branch? first = null;
        foreach (var k in culprits.Take(1).Concat(Movers(relaxed, choices, culprits)).Where(k => choices[k] == Choice.Open))
        {
            var turned = new Branch(
                new(path, k, Opposite(relaxed.Ratio[k])), relaxed.Welfare - relaxed.CostOfTurning(k, bench.Problem.MinimumOf(k)));
            if (first is not null)
            {
                Push(turned);
            }

            first ??= turned;
            path = new(path, k, choices[k] = Same(relaxed.Ratio[k]));
            if (!onlyRejectionMends && !bench.Bounds.Narrow(choices))
            {
                break;
            }

            if (choices.Index().Any(other => other.Item == Choice.Off && relaxed.Ratio[other.Index] > 0))
            {
                Push(new(path, relaxed.Welfare));
                break;
            }
        }

        return first;
    }

    private IEnumerable<int> Movers(Relaxed relaxed, Choice[] choices, List<int> culprits)
    {
        var (problem, weight) = (bench.Problem, new double[bench.Problem.PeriodCount]);
        foreach (var (node, mw) in culprits.Take(1).SelectMany(problem.LegsOf))
        {
            weight[node % weight.Length] += mw;
        }

        return Enumerable.Range(0, choices.Length)
            .Where(k => choices[k] == Choice.Open && (relaxed.Ratio[k] > 0 || !(onlyRejectionMends || problem.IsOptional(k))))
            .OrderByDescending(
                k => problem.LegsOf(k).Sum(leg => leg.Value * weight[leg.Index % weight.Length]) * (relaxed.Ratio[k] > 0 ? 1 : -1));
    }

    private void Push(Branch branch)
    {
        if (branch.Bound > bench.Score.Cutoff)
        {
            open.Enqueue(branch, -branch.Bound);
        }
    }

    private sealed record Step(Step? Earlier, int Switch, Choice Choice);

    /// <param name="Moved">How far its last step moved a split switch.</param>
    private sealed record Branch(Step? Path, double Bound, double Moved = 0);
}
