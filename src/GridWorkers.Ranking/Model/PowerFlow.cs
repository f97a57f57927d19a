using System.Numerics;
using System.Runtime.InteropServices;

namespace GridWorkers.Ranking.Model;

/// <summary>The DC power flow, one case at a time. Each thread needs its own.</summary>
/// <remarks>
/// With A the incidence matrix of lines and nodes, b the susceptances, φ the phase shifts and p the injections:
/// <code>
/// B    = Aᵀ · diag(b) · A
/// B·θ  = p + Aᵀ · diag(b) · φ,  with θ = 0 at each slack
/// flow = diag(b) · (A·θ − φ)
/// PTDF = diag(b) · A · B⁻¹
/// </code>
/// </remarks>
internal sealed class PowerFlow(Topology grid, LdlFactorisation factors)
{
    private readonly Vector<double>[] work = new Vector<double>[grid.NodeCount];
    private readonly double[] susceptance = [.. grid.Grid.Lines.Select(line => line.Susceptance)];
    private readonly double[] shifted =
        [.. grid.Grid.Lines.Select(line => line.Susceptance * double.DegreesToRadians(line.ShiftDegrees))];

    /// <summary>Flow = b·(θ_from − θ_to − shift). Each slack takes up its island's imbalance.</summary>
    public double[] Flows(double[] injection)
    {
        var rightSide = injection.ToArray();
        for (var line = 0; line < shifted.Length; line++)
        {
            rightSide[grid.Tail[line]] += shifted[line];
            rightSide[grid.Head[line]] -= shifted[line];
        }

        var angle = Angles(rightSide);
        var flows = new double[shifted.Length];
        for (var line = 0; line < flows.Length; line++)
        {
            flows[line] = (susceptance[line] * (angle[grid.Tail[line]] - angle[grid.Head[line]])) - shifted[line];
        }

        return flows;
    }

    /// <summary>For each node, Σ weight × PTDF(line, node). The matrix is symmetric, so this takes one solve.</summary>
    public double[] WeightedPtdf(IEnumerable<(int Line, double Weight)> lines)
    {
        var rightSide = new double[grid.NodeCount];
        foreach (var (line, weight) in lines)
        {
            rightSide[grid.Tail[line]] += weight * susceptance[line];
            rightSide[grid.Head[line]] -= weight * susceptance[line];
        }

        return Angles(rightSide);
    }

    /// <summary>For each line, PTDF(line, node) by node. A vector's worth of lines share one solve.</summary>
    public IEnumerable<double[]> PtdfsOf(IEnumerable<int> lines)
    {
        var position = factors.Position;
        foreach (var batch in lines.Chunk(Vector<double>.Count))
        {
            Array.Clear(work);
            foreach (var (lane, line) in batch.Index())
            {
                var injection = Vector<double>.Zero.WithElement(lane, susceptance[line]);
                work[position[grid.Tail[line]]] += injection;
                work[position[grid.Head[line]]] -= injection;
            }

            factors.Solve(work);
            foreach (var ptdf in Array.ConvertAll([.. Enumerable.Range(0, batch.Length)], AnglesInLane))
            {
                yield return ptdf;
            }
        }
    }

    /// <summary>PTDF(line, node), by line.</summary>
    public Func<int, double> PtdfOf(int node)
    {
        var rightSide = new double[grid.NodeCount];
        rightSide[node] = 1;
        var angle = Angles(rightSide);
        return line => susceptance[line] * (angle[grid.Tail[line]] - angle[grid.Head[line]]);
    }

    private double[] AnglesInLane(int lane)
    {
        var position = factors.Position;
        var lanes = MemoryMarshal.Cast<Vector<double>, double>(work);
        var angles = new double[position.Length];
        for (var node = 0; node < angles.Length; node++)
        {
            angles[node] = lanes[(position[node] * Vector<double>.Count) + lane];
        }

        return angles;
    }

    private double[] Angles(double[] injection)
    {
        var position = factors.Position;
        for (var node = 0; node < injection.Length; node++)
        {
            work[position[node]] = new(injection[node]);
        }

        factors.Solve(work);
        return AnglesInLane(0);
    }
}
