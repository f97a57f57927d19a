using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Annealing;

/// <summary>
/// The volumes and prices of a selection, updated in microseconds as a switch turns. It is an estimate: blocks are
/// whole, gradients are ignored, and a slope is a step at its mean price.
/// </summary>
internal sealed class QuickDispatch
{
    private readonly Problem problem;
    private readonly MeritOrder[] nodes;
    private readonly Transport transport;

    /// <summary>By switch: its steps, each with its place in its node's merit order.</summary>
    private readonly (BidStep Step, int Offer)[][] steps;

    private readonly double[] excess;

    /// <summary>It starts with every switch off.</summary>
    public QuickDispatch(Problem problem)
    {
        this.problem = problem;
        IsOn = new bool[problem.SwitchCount];
        steps = [.. IsOn.Select((_, k) => Array.ConvertAll(problem.StepsOf(k), step => (step, 0)))];
        var free = steps.SelectMany((own, k) => own.Select((each, s) => (Switch: k, Index: s, each.Step)))
            .Where(each => each.Step.Size > each.Step.Forced)
            .ToLookup(each => each.Step.Node, each => new Offer(each.Step.Price, 0, each.Switch, each.Index));
        nodes = [.. problem.Curves.Select((curve, node) => Stack(curve, free[node]))];
        transport = new(problem, nodes);
        excess = Array.ConvertAll(problem.Curves, curve => curve.Below[0]);
        foreach (var column in problem.Network.Columns)
        {
            Array.ForEach(column.Nodes, term => excess[term.Index] += term.Value * column.Low);
        }

        for (var node = 0; node < nodes.Length; node++)
        {
            Balance(node);
        }
    }

    public bool[] IsOn { get; }

    /// <summary>Less a constant.</summary>
    public double Welfare { get; private set; }

    public void Turn(int k)
    {
        IsOn[k] = !IsOn[k];
        var way = IsOn[k] ? 1 : -1;
        Welfare -= way * problem.FixedCostOf(k);
        foreach (ref readonly var each in steps[k].AsSpan())
        {
            ref readonly var step = ref each.Step;
            var supply = way * step.Sign * (IsOn[k] ? Wanted(step) : Traded(step, each.Offer));
            excess[step.Node] += supply;
            Welfare -= supply * step.Price;
            if (step.Size > step.Forced)
            {
                var free = IsOn[k] ? step.Size - step.Forced : 0;
                var isTaken = (Wanted(step) > step.Forced) == (step.Sign > 0);
                nodes[step.Node].Set(each.Offer, isTaken ? free : 0, isTaken ? 0 : free);
            }
        }

        foreach (ref readonly var each in steps[k].AsSpan())
        {
            if (excess[each.Step.Node] != 0)
            {
                Balance(each.Step.Node);
            }
        }
    }

    /// <summary>What an order earns at these prices, or would, and the slack of its own condition.</summary>
    public (double Surplus, double Slack) Outcome(int k)
    {
        var surplus = -problem.FixedCostOf(k);
        var slack = -problem.NeedOf(k);
        foreach (ref readonly var each in steps[k].AsSpan())
        {
            ref readonly var step = ref each.Step;
            var price = transport.Prices[step.Node];
            var mw = IsOn[k] && price == step.Price ? Traded(step, each.Offer) : Wanted(step);
            surplus += mw * step.Margin(price);
            slack += mw * step.Gain(price);
        }

        return (surplus, slack);
    }

    private double Wanted(in BidStep step) => step.Margin(transport.Prices[step.Node]) > 0 ? step.Size : step.Forced;

    private double Traded(in BidStep step, int offer) => step.Size == step.Forced
        ? step.Size
        : step.Forced + (step.Sign > 0 ? nodes[step.Node].Taken(offer) : nodes[step.Node].Left(offer));

    private void Balance(int node)
    {
        Welfare -= transport.Balance(node, excess[node]);
        excess[node] = 0;
    }

    private MeritOrder Stack(Curve curve, IEnumerable<Offer> ofBids)
    {
        var corners = CurvePoint.CornersOf(curve);
        var ofCurve = corners.Zip(corners.Skip(1), (a, b) => new Offer((a.Price + b.Price) / 2, b.Supply - a.Supply));
        Offer[] offers = [.. ofCurve.Where(offer => offer.Mw > 0).Concat(ofBids).OrderBy(offer => offer.Price)];
        double[] prices = [.. offers.Select(offer => offer.Price)];
        var beyond = 2 * prices.Concat(curve.Price).Max(Math.Abs);
        var stack = new MeritOrder([-beyond, .. prices, beyond]);
        foreach (var (index, offer) in offers.Index())
        {
            stack.Set(index + 1, 0, offer.Mw);
            if (offer.Switch is { } k)
            {
                steps[k][offer.Step].Offer = index + 1;
            }
        }

        return stack;
    }

    private readonly record struct Offer(double Price, double Mw, int? Switch = null, int Step = 0);
}
