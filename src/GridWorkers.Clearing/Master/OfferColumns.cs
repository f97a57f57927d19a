using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Master;

/// <summary>
/// An offer in the master problem. Its switch carries the steps that are expected to be in the money, and leaves out the
/// rest. A step gets a column of its own, which undoes that guess, only once a price shows the guess to be wrong.
/// </summary>
internal sealed class OfferColumns
{
    private const int Folded = -1;

    private readonly Offer offer;
    private readonly LinearProgram program;
    private readonly int switchColumn;
    private readonly bool[] carried;
    private readonly int[] columns;

    /// <summary>Adds the switch.</summary>
    public OfferColumns(Offer offer, LinearProgram program, double[] prices)
    {
        (this.offer, this.program) = (offer, program);
        carried = Array.ConvertAll(offer.Steps, step => !offer.IsCoupled && step.Margin(prices[step.Node]) > 0);
        columns = Array.ConvertAll(offer.Steps, _ => Folded);
        var (legs, cost) = (new List<Term>(), offer.FixedCost);
        foreach (var (s, step) in offer.Steps.Index())
        {
            if (step.Sign * (carried[s] ? step.Size : step.Forced) is not 0 and var mw)
            {
                legs.Add(new(step.Node, mw));
                cost += mw * step.Price;
            }
        }

        switchColumn = program.AddColumn(cost, 0, 1, [.. legs]);
    }

    /// <summary>Adds what a coupled offer needs from the start.</summary>
    public void AddLimits()
    {
        if (offer.IsCoupled && program.ColumnCount is var first)
        {
            Unfold(null);
            offer.AddLimits(program, first, switchColumn);
        }
    }

    /// <summary>Gives a column to each step that would gain from one at these prices; without prices, to all. True where any did.</summary>
    public bool Unfold(double[]? prices)
    {
        var before = program.ColumnCount;
        for (var s = 0; s < columns.Length; s++)
        {
            ref readonly var step = ref offer.Steps[s];
            var change = carried[s] ? -1 : 1;
            if (columns[s] == Folded && step.Size > step.Forced
                && (prices is null || change * step.Margin(prices[step.Node]) > Tolerances.Rounding))
            {
                var free = step.Size - step.Forced;
                columns[s] = program.AddColumn(change * step.Sign * step.Price, 0, free, new Term(step.Node, change * step.Sign));
                program.AddRow(-LinearProgram.Infinity, 0, new(columns[s], 1), new(switchColumn, -free));
            }
        }

        return program.ColumnCount > before;
    }

    public double[] StepMw(double[] value)
    {
        var mw = new double[columns.Length];
        for (var s = 0; s < mw.Length; s++)
        {
            ref readonly var step = ref offer.Steps[s];
            var own = columns[s] == Folded ? 0 : value[columns[s]];
            mw[s] = carried[s] ? (value[switchColumn] * step.Size) - own : (value[switchColumn] * step.Forced) + own;
        }

        return mw;
    }
}
