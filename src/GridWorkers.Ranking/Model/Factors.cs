using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridWorkers.Contracts;
using MathNet.Numerics.LinearAlgebra.Double;

namespace GridWorkers.Ranking.Model;

/// <summary>
/// The susceptance matrix without its slacks as L·D·Lᵀ, by eliminating the node of least degree. It is written here because
/// no sparse library solves a vector's worth of right-hand sides at once. Negative reactances can leave a pivot near zero:
/// such a node waits for its neighbours, and any that never recover are solved as one dense block.
/// </summary>
internal sealed class Factors
{
    private const double LeastPivot = 1e-3;
    private const int MaxDense = 500;

    private readonly int[] start, row;
    private readonly double[] factor, inversePivot;
    private readonly double[,] denseInverse = new double[0, 0];

    public Factors(Topology grid)
    {
        var (links, pivot, scale) = (new Dictionary<int, double>?[grid.NodeCount], new double[grid.NodeCount], new double[grid.NodeCount]);
        foreach (var node in Enumerable.Range(0, grid.NodeCount).Except(grid.Slacks))
        {
            links[node] = [];
        }

        for (var line = 0; line < grid.Tail.Length; line++)
        {
            var b = grid.Tail[line] == grid.Head[line] ? 0 : grid.Grid.Lines[line].Susceptance;
            foreach (var (node, other) in (ReadOnlySpan<(int, int)>)[(grid.Tail[line], grid.Head[line]),
                (grid.Head[line], grid.Tail[line])])
            {
                (pivot[node], scale[node]) = (pivot[node] + b, scale[node] + Math.Abs(b));
                if (b != 0 && links[node] is { } own && links[other] is not null)
                {
                    own[other] = own.GetValueOrDefault(other) - b;
                }
            }
        }

        var columns = Eliminate(links, pivot, scale);
        int[] dense = [.. Enumerable.Range(0, links.Length).Where(node => links[node] is not null)];
        Position = new int[grid.NodeCount];
        foreach (var (position, node) in columns.Select(column => column.Node).Concat(dense).Concat(grid.Slacks).Index())
        {
            Position[node] = position;
        }

        (start, inversePivot) = (new int[columns.Count + 1], [.. columns.Select(column => 1 / pivot[column.Node])]);
        for (var k = 0; k < columns.Count; k++)
        {
            start[k + 1] = start[k] + columns[k].Links.Count;
        }

        row = [.. columns.SelectMany(column => column.Links.Keys).Select(node => Position[node])];
        factor = [.. columns.SelectMany(column => column.Links.Values.Select(value => value / pivot[column.Node]))];
        denseInverse = dense is [] ? denseInverse : Invert(dense, links, pivot, scale);
    }

    /// <summary>Where each node stands in the vectors of <see cref="Solve"/>.</summary>
    public int[] Position { get; }

    /// <summary>Turns injections into angles, in each lane on its own. Slacks get 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Vector<double>[] x)
    {
        var (starts, rows, factors, sparse) = (start, row, factor, inversePivot.Length);
        for (var k = 0; k < sparse; k++)
        {
            if (x[k] is var value && value != Vector<double>.Zero)
            {
                for (var entry = starts[k]; entry < starts[k + 1]; entry++)
                {
                    x[rows[entry]] -= value * factors[entry];
                }
            }
        }

        SolveDense(x.AsSpan(sparse));
        for (var k = sparse - 1; k >= 0; k--)
        {
            var (value, end) = (x[k] * inversePivot[k], starts[k + 1]);
            for (var entry = starts[k]; entry < end; entry++)
            {
                value -= x[rows[entry]] * factors[entry];
            }

            x[k] = value;
        }
    }

    private static List<(int Node, Dictionary<int, double> Links)> Eliminate(
        Dictionary<int, double>?[] links, double[] pivot, double[] scale)
    {
        var (columns, waiting, steps) = (new List<(int, Dictionary<int, double>)>(), new PriorityQueue<int, long>(), 0L);
        long Rank(int node) => ((long)links[node]!.Count << 32) + node;
        waiting.EnqueueRange(Enumerable.Range(0, links.Length).Where(node => links[node] is not null).Select(node => (node, Rank(node))));
        while (waiting.TryDequeue(out var node, out var rank))
        {
            if (links[node] is not { } own || rank != Rank(node)
                || Math.Abs(pivot[node]) <= Math.Max(1e-13 * scale[node], LeastPivot * own.Values.Select(Math.Abs).DefaultIfEmpty().Max()))
            {
                continue;
            }

            if ((steps += (long)own.Count * own.Count) > RankingLimits.MaxEliminationSteps)
            {
                throw new GridException(
                    ErrorCodes.LimitExceeded,
                    "grid.lines",
                    "The grid is far more densely meshed than a power grid, and cannot be factorised.");
            }

            links[node] = null;
            columns.Add((node, own));
            foreach (var (a, toA) in own)
            {
                links[a]!.Remove(node);
                foreach (var (b, toB) in own)
                {
                    (a == b
                        ? ref pivot[a]
                        : ref CollectionsMarshal.GetValueRefOrAddDefault(links[a]!, b, out _)) -= toA * toB / pivot[node];
                }

                waiting.Enqueue(a, Rank(a));
            }
        }

        return columns;
    }

    private static double[,] Invert(int[] nodes, Dictionary<int, double>?[] links, double[] pivot, double[] scale)
    {
        var inverse = nodes.Length > MaxDense ? null : DenseMatrix
            .Create(nodes.Length, nodes.Length, (i, j) => i == j ? pivot[nodes[i]] : links[nodes[i]]!.GetValueOrDefault(nodes[j]))
            .Inverse();
        return inverse is not null && inverse.Enumerate().All(value => Math.Abs(value) * scale[nodes[0]] < 1e12)
            ? inverse.ToArray()
            : throw new GridException(
                ErrorCodes.Invalid, $"grid.nodes[{nodes[0]}]",
                "The susceptances around this node cancel out, so the flows are not determined.");
    }

    private void SolveDense(Span<Vector<double>> rest)
    {
        var given = rest[..denseInverse.GetLength(0)].ToArray();
        rest.Clear();
        for (var i = 0; i < given.Length; i++)
        {
            for (var j = 0; j < given.Length; j++)
            {
                rest[i] += given[j] * denseInverse[i, j];
            }
        }
    }
}
