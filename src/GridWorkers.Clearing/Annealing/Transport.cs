using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Annealing;

/// <summary>
/// Balances merit orders at the least cost over plain capacities, by successive shortest paths: a shortage takes the
/// cheapest offer that can reach it, and an excess displaces the dearest that it can reach.
/// </summary>
internal sealed class Transport
{
    private readonly MeritOrder[] nodes;
    private readonly int periods;

    /// <summary>By node. Arc a and arc a ^ 1 are the two ways of one border.</summary>
    private readonly (int Arc, int To)[][] arcs;

    private readonly double[] room;
    private readonly (int Arc, int From)[] cameBy;
    private readonly int[] queue;
    private readonly long[] reachedIn;
    private long searches;

    /// <summary>It starts with each flow at its least.</summary>
    public Transport(Problem problem, MeritOrder[] nodes)
    {
        this.nodes = nodes;
        periods = problem.PeriodCount;
        var own = Array.ConvertAll(nodes, _ => new List<(int Arc, int To)>());
        room = new double[2 * problem.Network.ColumnCount];
        foreach (var (index, column) in problem.Network.Columns.Index())
        {
            var from = column.Nodes[0].Index;
            var to = column.Nodes[1].Index;
            if (!own[from].Exists(arc => arc.To == to))
            {
                own[from].Add((2 * index, to));
                own[to].Add(((2 * index) + 1, from));
            }

            room[own[from].Find(arc => arc.To == to).Arc] += column.High - column.Low;
        }

        arcs = Array.ConvertAll(own, list => list.ToArray());
        cameBy = new (int, int)[nodes.Length];
        queue = new int[nodes.Length];
        reachedIn = new long[nodes.Length];
        Prices = Array.ConvertAll(nodes, node => node.LastPrice);
    }

    /// <summary>The highest that support the volumes.</summary>
    public double[] Prices { get; }

    /// <summary>Places an excess of supply at a node, or meets a shortage, and gives the change in cost.</summary>
    public double Balance(int node, double excess)
    {
        var cost = 0.0;
        var way = excess > 0 ? 0 : 1;
        for (var mw = Math.Abs(excess); mw > Tolerances.Rounding;)
        {
            var end = BestReachable(node, way);
            var sent = mw;
            for (var at = end; at != node; at = cameBy[at].From)
            {
                sent = Math.Min(sent, room[cameBy[at].Arc]);
            }

            var price = excess > 0 ? nodes[end].LastPrice : nodes[end].NextPrice;
            var change = nodes[end].Take(excess > 0 ? -sent : sent);
            cost += price * change;
            mw -= Math.Abs(change);
            for (var at = end; at != node; at = cameBy[at].From)
            {
                room[cameBy[at].Arc] -= Math.Abs(change);
                room[cameBy[at].Arc ^ 1] += Math.Abs(change);
            }
        }

        Reprice(node % periods);
        return cost;
    }

    /// <param name="way">0 to send, and 1 to fetch.</param>
    private int BestReachable(int start, int way)
    {
        var best = start;
        queue[0] = start;
        reachedIn[start] = ++searches;
        for (int next = 0, count = 1; next < count; next++)
        {
            var node = queue[next];
            var isBetter = way == 0
                ? nodes[node].LastPrice > nodes[best].LastPrice
                : nodes[node].NextPrice < nodes[best].NextPrice;
            best = isBetter ? node : best;
            foreach (var (arc, to) in arcs[node])
            {
                if (reachedIn[to] != searches && room[arc ^ way] > Tolerances.Volume)
                {
                    reachedIn[to] = searches;
                    cameBy[to] = (arc ^ way, node);
                    queue[count++] = to;
                }
            }
        }

        return best;
    }

    private void Reprice(int period)
    {
        for (var node = period; node < nodes.Length; node += periods)
        {
            Prices[node] = nodes[node].NextPrice;
        }

        for (var node = period; node < nodes.Length; node += periods)
        {
            Spread(node);
        }
    }

    private void Spread(int node)
    {
        foreach (var (arc, to) in arcs[node])
        {
            if (Prices[to] > Prices[node] && room[arc] > Tolerances.Volume)
            {
                Prices[to] = Prices[node];
                Spread(to);
            }
        }
    }
}
