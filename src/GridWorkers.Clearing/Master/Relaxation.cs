using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Master;

/// <summary>An optimum of the <see cref="Relaxation"/>.</summary>
/// <param name="Ratio">By switch.</param>
/// <param name="Split">The switches that are neither rejected nor properly accepted.</param>
internal sealed record Relaxed(Solution Solution, double Welfare, double[] Ratio, List<int> Split)
{
    /// <summary>The least welfare that is lost by turning a switch the other way.</summary>
    public double CostOfTurning(int @switch, double minimum) =>
        Ratio[@switch] == 0 ? Math.Max(0, Solution.ReducedCost[@switch]) * minimum : Math.Max(0, -Solution.ReducedCost[@switch]);
}

/// <summary>
/// Maximises welfare with no regard to paradoxes, and with open switches anywhere from 0 to 1. With every switch chosen it
/// gives the volumes of that selection. Its first columns are the switches.
/// </summary>
internal sealed class Relaxation : IDisposable
{
    /// <summary>A bound loses almost nothing where a slope's price is this far off.</summary>
    public const double RoughPrice = 0.05;

    /// <summary>Up to this many nodes, a column costs less than another solve.</summary>
    private const int FewNodes = 500;

    private readonly Problem problem;
    private readonly Tangents[] curves;
    private readonly OfferColumns[] offers;
    private readonly Simplex simplex;
    private readonly int firstNetwork, firstSize;

    /// <param name="prices">Where prices are expected. A poor guess costs time, never the optimum.</param>
    public Relaxation(Problem problem, double[] prices)
    {
        (this.problem, Program) = (problem, problem.Balances(node => -problem.Curves[node].Below[0]));
        foreach (var lot in problem.Lots)
        {
            Program.AddColumn(lot.Cost, 0, 1, lot.Legs);
        }

        offers = Array.ConvertAll(problem.Offers, offer => new OfferColumns(offer, Program, prices));
        Array.ForEach(offers, offer => offer.AddLimits());
        foreach (var (index, lot) in problem.Lots.Index().Where(lot => lot.Item.Parents is not null))
        {
            Program.AddRow(-LinearProgram.Infinity, 0, [new(index, 1), .. lot.Parents!.Select(parent => new Term(parent, -1))]);
        }

        foreach (var group in problem.Groups)
        {
            Program.AddRow(-LinearProgram.Infinity, 1, [.. group.Select(lot => new Term(lot, 1))]);
        }

        firstNetwork = problem.Network.AddTo(Program);
        var reach = problem.NodeCount <= FewNodes ? 4 : 1;
        curves = [.. problem.Curves.Select((curve, node) => new Tangents(curve, Program, node, prices[node], reach))];
        firstSize = Program.ColumnCount;
        (simplex, WelfareAtNoCost) = (new Simplex(Program), problem.Curves.Sum(curve => curve.ValueOfAllBids));
    }

    public LinearProgram Program { get; }

    /// <summary>Welfare is this less the program's cost.</summary>
    public double WelfareAtNoCost { get; }

    /// <summary>Its columns now, as a multiple of those that it began with.</summary>
    public double Growth => (double)Program.ColumnCount / firstSize;

    public double[]? LastPrices { get; private set; }

    /// <summary>A measure of the time spent that is the same on every machine: the program's size, summed over its solves.</summary>
    public long Effort { get; private set; }

    /// <summary>
    /// A bound for these choices; exact if it splits nothing and is above <paramref name="cutoff"/>. Null where nothing balances.
    /// </summary>
    /// <param name="rough">Leaves the prices on slopes as they are for a bound, even where nothing is split.</param>
    public Relaxed? Solve(Choice[] choices, Deadline deadline, double cutoff = double.NegativeInfinity, bool rough = false)
    {
        Choose(choices);
        while (true)
        {
            Effort += Program.ColumnCount + Program.RowCount;
            if (simplex.Solve(deadline) is not { } solution)
            {
                if (Unfold(choices, null))
                {
                    continue;
                }

                return null;
            }

            LastPrices = solution.Dual;
            var (relaxed, unfolded) = (Read(solution, choices), Unfold(choices, solution.Dual));
            if (!unfolded && relaxed.Welfare <= cutoff)
            {
                return relaxed;
            }

            var refined = false;
            foreach (var curve in curves)
            {
                refined |= curve.Refine(solution, rough || relaxed.Split.Count > 0 || unfolded ? RoughPrice : 0);
            }

            if (!unfolded && !refined)
            {
                return relaxed;
            }
        }
    }

    public void Choose(Choice[] choices)
    {
        for (var k = 0; k < choices.Length; k++)
        {
            Program.Bound(k, choices[k] == Choice.On ? problem.MinimumOf(k) : 0, choices[k] == Choice.Off ? 0 : 1);
        }
    }

    /// <summary>See <see cref="OfferColumns.Unfold"/>. With all steps unfolded, the program's optimum is a bound as it stands.</summary>
    public bool Unfold(Choice[] choices, double[]? prices)
    {
        var any = false;
        for (var offer = 0; offer < offers.Length; offer++)
        {
            any |= choices[problem.Lots.Length + offer] != Choice.Off && offers[offer].Unfold(prices);
        }

        return any;
    }

    /// <summary>The volumes of the latest optimum, which must split nothing.</summary>
    public Trade TradeOf(Relaxed relaxed)
    {
        var value = relaxed.Solution.Value;
        return new Trade(
            Array.ConvertAll(curves, curve => curve.Supply(value)),
            relaxed.Ratio,
            [.. offers.Select((offer, k) => relaxed.Ratio[problem.Lots.Length + k] > 0 ? offer.StepMw(value) : [])],
            value[firstNetwork..(firstNetwork + problem.Network.ColumnCount)],
            relaxed.Welfare);
    }

    public void Dispose() => simplex.Dispose();

    private Relaxed Read(Solution solution, Choice[] choices)
    {
        var (ratio, split) = (solution.Value[..choices.Length], new List<int>());
        for (var k = 0; k < ratio.Length; k++)
        {
            var (least, room) = (problem.MinimumOf(k), Tolerances.Ratio(problem.VolumeOf(k)));
            var value = Math.Clamp(ratio[k], Program.Low[k], Program.High[k]);
            ratio[k] = value < room ? 0 : value > 1 - room ? 1 : Math.Abs(value - least) < room ? least : value;
            if (k >= problem.Lots.Length && ratio[k] > 0 && problem.OfferAt(k).IsFreeOfCharge)
            {
                // The switch is then a mere ceiling on the steps, and may as well be 1, or 0 where they are idle.
                ratio[k] = offers[k - problem.Lots.Length].StepMw(solution.Value).Sum() > Tolerances.Volume ? 1 : 0;
            }
            else if (ratio[k] > 0 && ratio[k] < least)
            {
                split.Add(k);
            }
        }

        foreach (var group in problem.Groups.Where(group => group.Count(lot => ratio[lot] > 0) > 1))
        {
            split.AddRange(group.Where(lot => ratio[lot] > 0 && ratio[lot] >= problem.MinimumOf(lot)));
        }

        return new(solution, WelfareAtNoCost - solution.Objective, ratio, split);
    }
}
