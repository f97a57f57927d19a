using GridWorkers.Clearing.Model;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>The multipliers that join the zones in one period, though each picks a price of its own.</summary>
/// <remarks>
/// The balances have the prices λ. Besides, flows run toward higher prices, so the zones whose price reaches a level
/// import all that they can. With x a zone's net export, and x̄ its net export under any flows within the capacities:
/// <code>
/// Σ over the zones that reach the level of (x̄ − x) ≥ 0
/// </code>
/// Each level has a multiplier σ ≥ 0 and flows of its own. A zone is then paid λ − Σ σ for each MW and a bonus of
/// Σ σ·x̄, summed over the levels that it reaches: a high price cannot come with a glut.
/// </remarks>
internal sealed class NetworkTerms
{
    // A full step: of σ as a share of a price's, and of a flow as a share of its range.
    private const double PenaltyShare = 0.3, FlowUnit = 0.1;

    /// <summary>Over a spread of so many steps, the flow in λ's subgradient goes from its least to its most.</summary>
    private const double Smoothing = 3;

    private readonly Border[] borders;
    private readonly Multipliers prices, penalties;

    /// <summary>By level: each border's flow as a share of its range.</summary>
    private readonly Multipliers[] flows;

    /// <summary>By level, or by band, and then by zone.</summary>
    private readonly double[][] exports, bonuses, shares, supplies;

    /// <summary>By band, Σ σ.</summary>
    private readonly double[] deductions;

    /// <summary>The band in which a zone is paid <see cref="prices"/>, so that a change of σ upsets little.</summary>
    private readonly int usualBand;

    private readonly double unit;

    /// <param name="near">A valid result to start from.</param>
    /// <param name="unit">A full step of a price.</param>
    public NetworkTerms(Problem problem, int period, double[] levels, PricedTrade near, double unit)
    {
        this.unit = unit;
        int ZoneOf(NetworkColumn column, int end) => column.Nodes[end].Index / problem.PeriodCount;
        Border BorderOf(NetworkColumn column) => new(ZoneOf(column, 0), ZoneOf(column, 1), column.Low, column.High);
        var own = problem.Network.Columns.Zip(near.Trade.Network, (column, flow) => (column, flow))
            .Where(each => problem.PeriodOf(each.column.Nodes[0].Index) == period)
            .ToList();
        borders = [.. own.Select(each => BorderOf(each.column))];
        double[] expected = [.. near.Prices.Where((_, node) => problem.PeriodOf(node) == period)];
        usualBand = levels.Count(level => level <= expected.Average());
        prices = new(expected, unit);
        penalties = new(new double[levels.Length], PenaltyShare * unit, low: 0);
        var used = borders.Zip(own, (border, each) => border.ShareOf(each.flow));
        flows = Array.ConvertAll(levels, _ => new Multipliers([.. used], FlowUnit, low: 0, high: 1));
        deductions = new double[levels.Length + 1];
        double[][] Table() => Array.ConvertAll(deductions, _ => new double[expected.Length]);
        exports = Table();
        bonuses = Table();
        shares = Table();
        supplies = Table();
    }

    public double Paid(int zone, int band) => prices[zone] + deductions[usualBand] - deductions[band];

    public double Bonus(int zone, int band) => bonuses[band][zone];

    /// <summary>Works out what zones are paid, and gives the most that the network earns at λ.</summary>
    public double Prepare()
    {
        for (var level = 0; level < flows.Length; level++)
        {
            var export = exports[level];
            Array.Clear(export);
            for (var index = 0; index < borders.Length; index++)
            {
                borders[index].Send(flows[level][index], export, 1);
            }

            deductions[level + 1] = deductions[level] + penalties[level];
            for (var zone = 0; zone < export.Length; zone++)
            {
                bonuses[level + 1][zone] = bonuses[level][zone] + (penalties[level] * export[zone]);
            }
        }

        return borders.Sum(border => Math.Max(Spread(border) * border.Low, Spread(border) * border.High));
    }

    /// <summary>Notes a share of a zone's answer.</summary>
    public void Note(int zone, int band, double share, double supply)
    {
        shares[band][zone] += share;
        supplies[band][zone] += supply;
    }

    public void Step(double length)
    {
        var glut = supplies.Sum(band => band.Sum());
        for (var level = flows.Length - 1; level >= 0; level--)
        {
            StepLevel(level, length);
            penalties.Slope[level] += level < usualBand ? glut : 0;
        }

        supplies[0].CopyTo(prices.Slope, 0);

        // Flows that jumped from end to end would drown the zones' own slopes.
        foreach (var border in borders)
        {
            border.Send(Math.Clamp(0.5 + (Spread(border) / (Smoothing * unit * length)), 0, 1), prices.Slope, -1);
        }

        Array.ForEach(shares, Array.Clear);
        Array.ForEach(supplies, Array.Clear);
        prices.Step(length);
        penalties.Step(length);
    }

    private double Spread(Border border) => prices[border.To] - prices[border.From];

    // From the top down, each band gathers the notes of those above it.
    private void StepLevel(int level, double length)
    {
        var reached = shares[level + 1];
        var supply = supplies[level + 1];
        for (var zone = 0; zone < reached.Length; zone++)
        {
            penalties.Slope[level] += (reached[zone] * exports[level][zone]) - supply[zone];
            shares[level][zone] += reached[zone];
            supplies[level][zone] += supply[zone];
        }

        for (var index = 0; index < borders.Length; index++)
        {
            flows[level].Slope[index] = reached[borders[index].From] - reached[borders[index].To];
        }

        flows[level].Step(length);
    }

    private readonly record struct Border(int From, int To, double Low, double High)
    {
        public double ShareOf(double flow) => High > Low ? Math.Clamp((flow - Low) / (High - Low), 0, 1) : 0;

        public void Send(double share, double[] exports, int sign)
        {
            var flow = sign * (Low + ((High - Low) * share));
            exports[From] += flow;
            exports[To] -= flow;
        }
    }
}
