using System.Numerics;
using System.Runtime.CompilerServices;
using GridWorkers.Ranking.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Ranking.Scores;

/// <summary>
/// The sum, maximum and weighted sum over lines of |PTDF(line, node)|. Only a vector's worth of columns exists at a time.
/// </summary>
internal sealed record PtdfNorms(double[] Sum, double[] Max, double[] Weighted)
{
    private const int Parts = 32;

    /// <summary>Nodes other than <paramref name="nodes"/> get 0.</summary>
    public static PtdfNorms Of(Topology grid, Factors factors, IEnumerable<int> nodes, Func<int, double> weightOfLine, Deadline deadline)
    {
        var position = factors.Position;
        Branch[] branches = [.. grid.Grid.Lines.Select(
            (line, k) => new Branch(position[grid.Tail[k]], position[grid.Head[k]], line.Susceptance, weightOfLine(k)))];
        var norms = new PtdfNorms(new double[grid.NodeCount], new double[grid.NodeCount], new double[grid.NodeCount]);
        int[][] batches = [.. nodes.Chunk(Vector<double>.Count)];
        Cores.Map(Math.Min(Parts, batches.Length), part =>
        {
            var angles = new Vector<double>[grid.NodeCount];
            for (var batch = part; batch < batches.Length; batch += Parts)
            {
                deadline.Check();
                Array.Clear(angles);
                for (var lane = 0; lane < batches[batch].Length; lane++)
                {
                    angles[position[batches[batch][lane]]] = Vector<double>.Zero.WithElement(lane, 1);
                }

                factors.Solve(angles);
                norms.Add(batches[batch], branches, angles);
            }

            return norms;
        });
        return norms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int[] nodes, Branch[] branches, Vector<double>[] angles)
    {
        Vector<double> sum = default, max = default, weighted = default;
        foreach (ref readonly var branch in branches.AsSpan())
        {
            var share = Vector.Abs((angles[branch.Tail] - angles[branch.Head]) * branch.Susceptance);
            sum += share;
            max = Vector.MaxNative(max, share);
            weighted += share * branch.Weight;
        }

        for (var lane = 0; lane < nodes.Length; lane++)
        {
            (Sum[nodes[lane]], Max[nodes[lane]], Weighted[nodes[lane]]) = (sum[lane], max[lane], weighted[lane]);
        }
    }

    private readonly record struct Branch(int Tail, int Head, double Susceptance, double Weight);
}
