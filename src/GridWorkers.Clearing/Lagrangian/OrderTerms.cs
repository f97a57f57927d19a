using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Lagrangian;

/// <summary>The multipliers that hold an order together, though each of its nodes may accept it or not.</summary>
/// <remarks>
/// With w what a part earns, g what it adds to its order's condition, any ν ≥ 0, and any constants a that sum to
/// −fixed cost − ν·need − the prices of the order's links and groups:
/// <code>
/// what an order earns, accepted or not ≤ Σ over its parts of max(0, w + ν·g + a)
/// </code>
/// </remarks>
internal sealed class OrderTerms
{
    /// <summary>A full step of ν.</summary>
    private const double WeightUnit = 0.15;

    private readonly Problem problem;
    private readonly OrderPart[][] parts;
    private readonly Relation[] relations;

    /// <summary>Per MWh: by part, and by relation.</summary>
    private readonly Multipliers transfers, relationPrices;

    private readonly Multipliers weights;
    private readonly double[] constants, ratios;

    /// <param name="parts">By switch; none where it is off.</param>
    /// <param name="unit">A full step of a price.</param>
    public OrderTerms(Problem problem, OrderPart[][] parts, double unit)
    {
        this.problem = problem;
        this.parts = parts;
        constants = new double[parts.Sum(own => own.Length)];
        ratios = new double[parts.Length];

        // A block with no volume has no part that could carry a price.
        relations = [.. RelationsOf(problem).Where(row => row.Terms.All(term => problem.VolumeOf(term.Index) > 0))];
        transfers = new(new double[constants.Length], unit);
        relationPrices = new(new double[relations.Length], unit, low: 0);
        weights = new(new double[parts.Length], WeightUnit, low: 0);
    }

    /// <summary>ν.</summary>
    public double Weight(OrderPart part) => weights[part.Switch];

    /// <summary>a.</summary>
    public double Constant(OrderPart part) => constants[part.Index];

    public double Need(int k) => problem.NeedOf(k) - (Tolerances.Tie * problem.VolumeOf(k));

    public double FixedCost(int k) => problem.FixedCostOf(k);

    /// <summary>Works out the constants, and gives what the groups' prices add to the bound.</summary>
    public double Prepare()
    {
        double[] totals = [.. parts.Select((_, k) => -FixedCost(k) - (weights[k] * Need(k)))];
        var rest = 0.0;
        foreach (var (row, relation) in relations.Index())
        {
            var price = relationPrices[row] * relation.Volume;
            rest += price * relation.Limit;
            foreach (var (k, sign) in relation.Terms)
            {
                totals[k] -= sign * price;
            }
        }

        for (var k = 0; k < totals.Length; k++)
        {
            foreach (var part in parts[k])
            {
                totals[k] -= part.Mw * transfers[part.Index];
            }

            foreach (var part in parts[k])
            {
                constants[part.Index] = part.Mw * (transfers[part.Index] + (totals[k] / problem.VolumeOf(k)));
            }
        }

        return rest;
    }

    /// <summary>Notes that a share of a zone's answer accepts a part.</summary>
    public void Note(OrderPart part, int cell, double share)
    {
        var perMwh = share / problem.VolumeOf(part.Switch);
        transfers.Slope[part.Index] += share;
        ratios[part.Switch] += perMwh * part.Mw;
        weights.Slope[part.Switch] += perMwh * part.Gain[cell];
    }

    public void Step(double length)
    {
        for (var k = 0; k < parts.Length; k++)
        {
            foreach (var part in parts[k])
            {
                transfers.Slope[part.Index] -= ratios[k];
            }

            // A parent may lose money, so its ν must stay 0.
            var hasOwnCondition = parts[k] is not [] && problem.SupportersOf(k) is [];
            weights.Slope[k] = hasOwnCondition ? weights.Slope[k] - (ratios[k] * Need(k) / problem.VolumeOf(k)) : 1;
        }

        foreach (var (row, relation) in relations.Index())
        {
            relationPrices.Slope[row] = relation.Limit - relation.Terms.Sum(term => term.Value * ratios[term.Index]);
        }

        Array.Clear(ratios);
        transfers.Step(length);
        weights.Step(length);
        relationPrices.Step(length);
    }

    private static IEnumerable<Relation> RelationsOf(Problem problem) => problem.Relations().Select(row =>
    {
        var limited = row.Terms.Where(term => term.Value > 0);
        return new Relation(row.Terms, row.Limit, limited.Average(term => problem.VolumeOf(term.Index)));
    });

    /// <summary>Σ terms × ratio ≤ limit.</summary>
    private sealed record Relation(Term[] Terms, double Limit, double Volume);
}
