using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Audit;

/// <summary>Asks whether a participant keeps its limits, and whether other volumes within them would earn it more at the prices.</summary>
internal sealed class Rival
{
    private readonly LinearProgram program = new();
    private readonly List<(double Given, double Margin)> choices = [];
    private readonly HashSet<int> limited = [];
    private bool broken;

    public int Choice(double given, double margin, double low, double high)
    {
        broken |= !(given >= low - Tally.VolumeRoom && given <= high + Tally.VolumeRoom);
        choices.Add((given, margin));
        return program.AddColumn(-margin, low, high);
    }

    public void Limit(double low, double high, Term[] terms)
    {
        var level = terms.Sum(term => term.Value * choices[term.Index].Given);
        broken |= level < low - Tally.VolumeRoom || level > high + Tally.VolumeRoom;
        limited.UnionWith(terms.Select(term => term.Index));
        program.AddRow(Math.Min(low, level), Math.Max(high, level), terms);
    }

    public void Judge(string name, Tally tally)
    {
        var best = broken || limited.Count == 0 ? null : Simplex.SolveOnce(program, Deadline.Never)?.Value;
        var (gain, alone) = (0.0, false);
        foreach (var (column, (given, margin)) in choices.Index())
        {
            var unhindered = margin > 0 ? program.High[column] : program.Low[column];
            var move = (best is not null && limited.Contains(column) ? best[column] : unhindered) - given;
            if (Math.Abs(move) > Tally.VolumeRoom)
            {
                var beyondRoom = (margin * move) - (Tally.PriceRoom * Math.Abs(move));
                (gain, alone) = limited.Contains(column) ? (gain + beyondRoom, alone) : (gain, alone || beyondRoom > 0);
            }
        }

        if (broken || alone || gain > 0.01)
        {
            tally.Fault($"{name} {(broken ? "breaks one of its limits" : "would earn more with other volumes at these prices")}.");
        }
    }
}
