using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Model;

/// <summary>A step of a complex order.</summary>
/// <param name="Sign">1 sells, −1 buys.</param>
/// <param name="Forced">The MW that the minimum acceptance power takes at any price.</param>
/// <param name="Direction">
/// With <paramref name="Level"/>: each MW adds Direction × (price − Level) to the order's condition.
/// </param>
internal readonly record struct BidStep(
    string Id, int Node, int Period, double Price, int Sign, double Size, double Forced, int Direction, double Level)
{
    public double Margin(double price) => Sign * (price - Price);

    public double Gain(double price) => Direction * (price - Level);
}

/// <summary>
/// A complex or scalable order, ready for the model. Its condition holds where Σ MW × gain ≥ <see cref="Need"/>.
/// </summary>
internal sealed class ComplexBid
{
    private readonly double[] minimum;

    public ComplexBid(ComplexOrder order, Market market, Func<string, int, int> nodeOf)
    {
        Order = order;
        minimum = [.. market.Periods.Select(t => order.MinimumPower.GetValueOrDefault(t))];
        Steps = [.. order.Steps.Where(step => step.Q != 0).Select(step => StepOf(step, nodeOf(step.Zone, step.T)))];
        Array.Sort(Steps, InMeritOrder);
        var available = new double[minimum.Length];
        var mixed = false;
        for (var s = 0; s < Steps.Length; s++)
        {
            available[Steps[s].Period] += Steps[s].Size;
            var otherZone = Steps[s].Node - Steps[s].Period != Steps[0].Node - Steps[0].Period;
            mixed |= otherZone || Steps[s].Sign != Steps[0].Sign;
        }

        Volume = available.Sum();
        IsUniform = !mixed;
        Gradient = minimum.Length > 1 && order.Gradient < available.Max() ? order.Gradient : null;
        IsCoupled = Gradient is not null || (mixed && order.MinimumPower.Count > 0);
        IsPossible = Steps.Length > 0 && CanMeetMinimum(available);
        var term = order.FixedTerm / market.Hours;
        Need = order.Condition switch { Condition.Mic => term, Condition.Mp => -term, _ => 0 };
        FixedCost = market.Options.FixedTermInWelfare && order.IsScalable ? Need : 0;
        MeasuresSurplus = Steps.All(step => step.Direction == step.Sign && step.Level == step.Price);
        if (!IsCoupled)
        {
            ForceMinimum();
        }
    }

    public ComplexOrder Order { get; }

    /// <summary>By period, and within one the step that is accepted first comes first.</summary>
    public BidStep[] Steps { get; }

    public double Volume { get; }

    public double Need { get; }

    /// <summary>What welfare loses when it is active. A buyer's fixed term is a gain.</summary>
    public double FixedCost { get; }

    public double? Gradient { get; }

    /// <summary>Whether its steps depend on each other, and need rows of their own.</summary>
    public bool IsCoupled { get; }

    /// <summary>Whether all its steps are on one side in one zone.</summary>
    public bool IsUniform { get; }

    /// <summary>Whether it has volume, and can keep its own limits.</summary>
    public bool IsPossible { get; }

    /// <summary>Whether its condition is a floor on its surplus, which no choice among tied volumes changes.</summary>
    public bool MeasuresSurplus { get; }

    /// <summary>Whether being active costs and forces nothing.</summary>
    public bool IsFreeOfCharge => FixedCost == 0 && Order.MinimumPower.Count == 0;

    public double MinimumIn(int period) => minimum[period];

    /// <summary>
    /// The volumes that earn it most, each step taken alone. Exact unless it <see cref="IsCoupled"/>.
    /// </summary>
    public double[] StepwiseResponse(double[] prices) =>
        Array.ConvertAll(Steps, step => step.Margin(prices[step.Node]) >= 0 ? step.Size : step.Forced);

    public double Surplus(double[] mw, double[] prices) =>
        Steps.Select((step, s) => mw[s] * step.Margin(prices[step.Node])).Sum() - FixedCost;

    public double Slack(double[] mw, double[] prices) =>
        Steps.Select((step, s) => mw[s] * step.Gain(prices[step.Node])).Sum() - Need;

    /// <summary>Adds its steps as an active order has them, with their rows, and gives the first.</summary>
    /// <param name="steps">All of them, where it is coupled.</param>
    public int AddSteps(LinearProgram program, IEnumerable<BidStep> steps, Func<int, int> rowOf)
    {
        var first = program.ColumnCount;
        foreach (var step in steps)
        {
            program.AddColumn(step.Sign * step.Price, step.Forced, step.Size, new Term(rowOf(step.Node), step.Sign));
        }

        if (IsCoupled)
        {
            AddLimits(program, first, program.AddColumn(0, 1, 1));
        }

        return first;
    }

    /// <summary>The rows of a coupled order whose steps are the columns from <paramref name="firstStep"/> on.</summary>
    public void AddLimits(LinearProgram program, int firstStep, int switchColumn)
    {
        var levels = Enumerable.Range(0, Steps.Length).ToLookup(s => Steps[s].Period, s => new Term(firstStep + s, 1));
        for (var t = 0; t < minimum.Length; t++)
        {
            if (minimum[t] > 0)
            {
                program.AddRow(0, Infinity, [.. levels[t], new(switchColumn, -minimum[t])]);
            }

            var hasChange = t > 0 && (levels.Contains(t) || levels.Contains(t - 1));
            if (Gradient is { } gradient && hasChange)
            {
                Term[] change = [.. levels[t], .. levels[t - 1].Select(term => term with { Value = -1 })];
                program.AddRow(-Infinity, 0, [.. change, new(switchColumn, -gradient)]);
                program.AddRow(0, Infinity, [.. change, new(switchColumn, gradient)]);
            }
        }
    }

    private static int InMeritOrder(BidStep a, BidStep b)
    {
        if (a.Period != b.Period)
        {
            return a.Period - b.Period;
        }

        var byPrice = (a.Sign * a.Price).CompareTo(b.Sign * b.Price);
        return byPrice != 0 ? byPrice : string.CompareOrdinal(a.Id, b.Id);
    }

    private BidStep StepOf(CurveOrder step, int node)
    {
        var sign = Math.Sign(step.Q);
        var direction = Order.Condition switch { Condition.Mic => 1, Condition.Mp => -1, _ => sign };
        var level = Order.IsScalable || Order.Condition == Condition.LoadGradient ? step.P0 : Order.VariableTerm;
        return new(step.Id, node, node % minimum.Length, step.P0, sign, Math.Abs(step.Q), 0, direction, level);
    }

    private bool CanMeetMinimum(double[] available)
    {
        double Reachable(int t) => Gradient is { } gradient
            ? available.Select((most, other) => most + (gradient * Math.Abs(t - other))).Min()
            : available[t];
        return Enumerable.Range(0, minimum.Length)
            .Where(t => minimum[t] > 0)
            .All(t => Reachable(t) >= minimum[t] - Tolerances.Rounding);
    }

    private void ForceMinimum()
    {
        var left = minimum.ToArray();
        for (var s = 0; s < Steps.Length; s++)
        {
            Steps[s] = Steps[s] with { Forced = Math.Min(Steps[s].Size, left[Steps[s].Period]) };
            left[Steps[s].Period] -= Steps[s].Forced;
        }
    }
}
