using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Annealing;

/// <summary>
/// Simulated annealing over selections, on a <see cref="QuickDispatch"/>. A move turns one order or swaps two, so an
/// order that earns little can give way and lift the price for one that adds more.
/// </summary>
/// <remarks>
/// With T the temperature and r uniform from 0 to 1:
/// <code>
/// score = welfare − penalty·Σ what accepted orders lack for their conditions
/// a move is kept where the score changes by more than T·ln r
/// </code>
/// The penalty rises while the selection is invalid and falls while it is valid, which keeps it near the border.
/// </remarks>
internal sealed class Annealer
{
    /// <summary>The last temperature of a run, as a share of the first.</summary>
    private const double Cooling = 0.1;

    /// <summary>The penalty changes by about this share in a sweep: as many moves as there are switches.</summary>
    private const double PenaltyRate = 0.1;

    private const double MinPenalty = 1, FirstPenalty = 10, MaxPenalty = 1e4;

    // As shares of the typical price: what a move seldom changes prices by, what a swap may, and a first reserve.
    private const double Reach = 0.03, SwapReach = 0.01, LeastReserve = 0.001;

    private readonly Problem problem;
    private readonly QuickDispatch dispatch;
    private readonly Move move;
    private readonly Random random;
    private readonly int[] open;
    private readonly double[] surplus, slack, reserve;

    /// <summary>The accepted orders that are near their conditions.</summary>
    private readonly List<int> watched = [];

    private readonly double typicalPrice;
    private double penalty = FirstPenalty, shortfall;

    public Annealer(Problem problem, Choice[] allowed, double[] prices, int seed)
    {
        this.problem = problem;
        dispatch = new(problem);
        move = new(problem, allowed, dispatch.IsOn);
        random = new(seed);
        open = [.. Enumerable.Range(0, allowed.Length).Where(k => allowed[k] != Choice.Off)];
        surplus = new double[allowed.Length];
        slack = new double[allowed.Length];
        reserve = new double[allowed.Length];
        typicalPrice = Typical.Price(prices);

        // The dispatch ignores gradients, which flatters these.
        foreach (var k in open.Where(k => k >= problem.Variants.Length && problem.BidAt(k).IsCoupled))
        {
            Distrust(k);
        }
    }

    /// <summary>The best selection that seemed valid, if any did.</summary>
    public bool[]? Run(bool[] start, int sweeps, double temperature, Deadline deadline)
    {
        foreach (var k in open.Where(k => start[k] != dispatch.IsOn[k]))
        {
            dispatch.Turn(k);
        }

        Review();
        bool[]? best = null;
        var record = double.NegativeInfinity;
        var rate = 1 + (PenaltyRate / open.Length);
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            deadline.Check();
            var now = temperature * Math.Pow(Cooling, (double)sweep / sweeps);
            foreach (var k in open)
            {
                if (shortfall == 0 && dispatch.Welfare > record)
                {
                    record = dispatch.Welfare;
                    best = [.. dispatch.IsOn];
                }

                var partner = random.Next(2) == 0 ? k : open[random.Next(open.Length)];
                Try(k, partner, now * Math.Log(1 - random.NextDouble()));
                penalty = Math.Clamp(shortfall > 0 ? penalty * rate : penalty / rate, MinPenalty, MaxPenalty);
            }
        }

        return best;
    }

    /// <summary>Asks more slack of an order that seemed to meet its condition, but did not.</summary>
    public void Distrust(int k) => reserve[k] += reserve[k] + (LeastReserve * typicalPrice * problem.VolumeOf(k));

    private void Try(int first, int second, double threshold)
    {
        if (!move.Plan(first, second) || LikelyMostGain() < threshold)
        {
            return;
        }

        var before = dispatch.Welfare - (penalty * shortfall);
        move.Switches.ForEach(dispatch.Turn);
        var affordable = (dispatch.Welfare - before - threshold) / penalty;
        if (LeftAfter(watched, LeftAfter(move.Switches, affordable)) > 0)
        {
            Review();
        }
        else
        {
            move.Switches.ForEach(dispatch.Turn);
        }
    }

    // Welfare gains at most the surpluses at present prices. Most moves end here, without a dispatch.
    private double LikelyMostGain()
    {
        var gain = penalty * shortfall;
        var help = move.Switches.Count > 1 ? SwapReach * typicalPrice : 0;
        foreach (var k in move.Switches)
        {
            gain += dispatch.IsOn[k] ? -surplus[k] : surplus[k];
            if (!dispatch.IsOn[k] && problem.SupportersOf(k) is [])
            {
                gain += penalty * Math.Min(0, slack[k] + (help * problem.VolumeOf(k)));
            }
        }

        return gain;
    }

    /// <summary>What these orders' shortfalls leave of an amount. It stops counting once that is nothing.</summary>
    private double LeftAfter(List<int> orders, double amount)
    {
        for (var index = 0; index < orders.Count && amount > 0; index++)
        {
            var k = orders[index];
            amount += dispatch.IsOn[k] ? Math.Min(0, Slack(k, dispatch.Outcome(k).Slack)) : 0;
        }

        return amount;
    }

    private double Slack(int k, double own) =>
        own + Support(k) - reserve[k] + (Tolerances.Price * problem.VolumeOf(k));

    private double Support(int k)
    {
        var total = 0.0;
        foreach (var child in problem.SupportersOf(k))
        {
            total += dispatch.IsOn[child] ? dispatch.Outcome(child).Slack + Support(child) : 0;
        }

        return total;
    }

    private void Review()
    {
        watched.Clear();
        shortfall = 0;
        foreach (var k in open)
        {
            var outcome = dispatch.Outcome(k);
            surplus[k] = outcome.Surplus;
            slack[k] = Slack(k, outcome.Slack);
            if (dispatch.IsOn[k] && slack[k] < Reach * typicalPrice * problem.VolumeOf(k))
            {
                watched.Add(k);
                shortfall -= Math.Min(0, slack[k]);
            }
        }
    }
}
