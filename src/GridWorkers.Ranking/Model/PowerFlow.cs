using System.Numerics;

namespace GridWorkers.Ranking.Model;

/// <summary>The DC power flow, one case at a time. Each thread needs its own.</summary>
internal sealed class PowerFlow(Topology grid, Factors factors)
{
    private readonly Vector<double>[] work = new Vector<double>[grid.NodeCount];
    private readonly double[] susceptance = [.. grid.Grid.Lines.Select(line => line.Susceptance)];
    private readonly double[] shifted = [.. grid.Grid.Lines.Select(line => line.Susceptance * double.DegreesToRadians(line.ShiftDegrees))];

    /// <summary>Flow = b·(θ_from − θ_to − shift). Each slack takes up its island's imbalance.</summary>
    public double[] Flows(double[] injection)
    {
        var pushed = injection.ToArray();
        for (var line = 0; line < shifted.Length; line++)
        {
            pushed[grid.Tail[line]] += shifted[line];
            pushed[grid.Head[line]] -= shifted[line];
        }

        var (angle, flows) = (Angles(pushed), new double[shifted.Length]);
        for (var line = 0; line < flows.Length; line++)
        {
            flows[line] = (susceptance[line] * (angle[grid.Tail[line]] - angle[grid.Head[line]])) - shifted[line];
        }

        return flows;
    }

    /// <summary>For each node, Σ weight × PTDF(line, node). The matrix is symmetric, so this takes one solve.</summary>
    public double[] WeightedPtdf(IEnumerable<(int Line, double Weight)> lines)
    {
        var pushed = new double[grid.NodeCount];
        foreach (var (line, weight) in lines)
        {
            pushed[grid.Tail[line]] += weight * susceptance[line];
            pushed[grid.Head[line]] -= weight * susceptance[line];
        }

        return Angles(pushed);
    }

    /// <summary>PTDF(line, node), by line.</summary>
    public Func<int, double> PtdfOf(int node)
    {
        var pushed = new double[grid.NodeCount];
        pushed[node] = 1;
        var angle = Angles(pushed);
        return line => susceptance[line] * (angle[grid.Tail[line]] - angle[grid.Head[line]]);
    }

    private double[] Angles(double[] injection)
    {
        var position = factors.Position;
        for (var node = 0; node < injection.Length; node++)
        {
            work[position[node]] = new(injection[node]);
        }

        factors.Solve(work);
        for (var node = 0; node < injection.Length; node++)
        {
            injection[node] = work[position[node]][0];
        }

        return injection;
    }
}
