using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>What an accepted order trades at one node, by the cell that the node's price is in.</summary>
internal sealed class OrderPart
{
    private readonly List<Piece> pieces = [];

    /// <param name="index">Its place among the parts of all orders.</param>
    /// <param name="steps">Each with the MW that it must trade in the money, and may trade out of it.</param>
    public OrderPart(
        int @switch, int index, PriceCell[] cells, IReadOnlyList<(BidStep Step, double Sure, double Dragged)> steps)
    {
        Switch = @switch;
        Index = index;
        Node = steps[0].Step.Node;
        Mw = steps.Sum(each => each.Step.Size);
        Gain = new double[cells.Length];
        foreach (var (step, sure, dragged) in steps)
        {
            Add(step, sure, dragged, cells);
        }
    }

    public int Switch { get; }

    public int Index { get; }

    public int Node { get; }

    public double Mw { get; }

    /// <summary>By cell, the most that it adds to its order's condition.</summary>
    public double[] Gain { get; }

    /// <summary>Writes the most that it earns in each cell, if it is paid these prices.</summary>
    public void Earn(double[] paid, double[] earnings)
    {
        earnings.AsSpan(0, paid.Length).Clear();
        foreach (var (first, count, mw, price, floor) in pieces)
        {
            Vectors.AddEarnings(earnings.AsSpan(first, count), paid.AsSpan(first, count), mw, price, floor);
        }
    }

    public (double Earnings, double Supply) At(int cell, double paid)
    {
        var earnings = 0.0;
        var supply = 0.0;
        foreach (var (first, count, mw, price, floor) in pieces)
        {
            if (cell >= first && cell < first + count && (paid - price) * mw > floor)
            {
                earnings += (paid - price) * mw;
                supply += mw;
            }
        }

        return (earnings, supply);
    }

    private void Add(BidStep step, double sure, double dragged, PriceCell[] cells)
    {
        (double Least, double Most) RangeIn(in PriceCell cell)
        {
            var isIn = step.Margin(step.Sign > 0 ? cell.Low : cell.High) > Tolerances.Tie;
            var isOut = step.Margin(step.Sign > 0 ? cell.High : cell.Low) < -Tolerances.Tie;
            return (isIn ? sure : step.Forced, isOut ? dragged : step.Size);
        }

        var first = 0;
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (least, most) = RangeIn(cells[cell]);
            var gain = step.Gain(step.Direction > 0 ? cells[cell].High : cells[cell].Low);
            Gain[cell] += gain * (gain > 0 ? most : least);
            if (cell + 1 < cells.Length && RangeIn(cells[cell + 1]) == (least, most))
            {
                continue;
            }

            if (least > 0)
            {
                pieces.Add(new(first, cell + 1 - first, step.Sign * least, step.Price, double.NegativeInfinity));
            }

            if (most > least)
            {
                pieces.Add(new(first, cell + 1 - first, step.Sign * (most - least), step.Price, 0));
            }

            first = cell + 1;
        }
    }

    /// <summary>MW that are the same in a run of cells.</summary>
    /// <param name="Floor">The least that they earn: 0 where they need not trade.</param>
    private readonly record struct Piece(int First, int Count, double Mw, double Price, double Floor);
}
