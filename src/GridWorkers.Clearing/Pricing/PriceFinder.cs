using GridWorkers.Clearing.Model;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Pricing;

/// <summary>The pricing problem: prices that support a trade and leave no accepted order paradoxical.</summary>
internal sealed class PriceFinder
{
    private readonly FixedMarket market;
    private readonly Deadline deadline;
    private readonly LinearProgram? support;

    public PriceFinder(Problem problem, Trade trade, Deadline deadline)
    {
        (market, this.deadline) = (new FixedMarket(problem, trade), deadline);
        (support, Requirements) = (market.SupportingPrices(), Requirement.Of(problem, trade));
    }

    public FixedMarket Market => market;

    public List<Requirement> Requirements { get; }

    /// <summary>After a failed <see cref="Find"/>: the switches at fault, the largest loss per MWh first. None may be.</summary>
    public List<int> Culprits { get; private set; } = [];

    /// <summary>The trade with valid prices, its ties moved if that is what it takes. Null where there are none.</summary>
    public PricedTrade? Find()
    {
        if (FindAsItIs() is { } duals)
        {
            return new(market.Trade, duals);
        }

        var hopeless = support is null
            ? []
            : Losers(requirement => BestMargin(requirement) is var best && best < 0 ? best + Leeway(requirement) : best);
        if (support is null || hopeless is not [] || Requirements.All(requirement => Leeway(requirement) <= 0))
        {
            Culprits = hopeless is [] ? Culprits : hopeless;
            return null;
        }

        return MoveTies() is { } moved && new PriceFinder(market.Problem, moved, deadline).FindAsItIs() is { } prices
            ? new(moved, prices)
            : null;
    }

    /// <summary>
    /// The supporting prices that also meet the requirements, each with the room that it had at <paramref name="valid"/>.
    /// </summary>
    public LinearProgram ValidPrices(double[] valid)
    {
        var program = support!.Copy();
        foreach (var requirement in Requirements.Where(IsInDoubt))
        {
            program.AddRow(requirement.Need + Math.Min(0, requirement.Margin(valid, valid)), Infinity, requirement.Terms);
        }

        return program;
    }

    /// <summary>
    /// Supporting prices with the least total loss per MWh among these requirements. Null where nothing supports the trade.
    /// </summary>
    public double[]? LeastLoss(IEnumerable<Requirement> requirements)
    {
        if (support?.Copy() is not { } program)
        {
            return null;
        }

        foreach (var requirement in requirements.Where(IsInDoubt))
        {
            program.AddRow(requirement.Need, Infinity, [.. requirement.Terms, new(program.AddColumn(1, 0, Infinity), 1)]);
        }

        return program.RowCount == 0
            ? [.. program.Low.Zip(program.High, (low, high) => Math.Clamp(0, low, high))]
            : Simplex.SolveOnce(program, deadline)?.Value;
    }

    /// <summary>The duals, prices first, for the volumes as they are.</summary>
    public double[]? FindAsItIs()
    {
        // Most failures show in the bounds alone.
        Culprits = support is null ? [] : Losers(BestMargin);
        var duals = Culprits is [] ? LeastLoss(Requirements) : null;
        Culprits = duals is null ? Culprits : Losers(requirement => requirement.Margin(duals, duals));
        return Culprits is [] ? duals : null;
    }

    private List<int> Losers(Func<Requirement, double> marginOf) => Requirement.Losers(Requirements, marginOf, Tolerances.Price);

    private double BestMargin(Requirement requirement) => requirement.Margin(support!.Low, support.High);

    private bool IsInDoubt(Requirement requirement) => requirement.Margin(support!.High, support.Low) < 0;

    // An upper limit on what another share of its steps at the money could add to an offer's margin.
    private double Leeway(Requirement requirement)
    {
        if (requirement.Switch < market.Problem.Lots.Length
            || market.Problem.OfferAt(requirement.Switch) is not { MeasuresSurplus: false } offer)
        {
            return 0;
        }

        var (mw, leeway) = (market.Trade.StepMw[requirement.Switch - market.Problem.Lots.Length], 0.0);
        foreach (var (s, step) in offer.Steps.Index())
        {
            var (low, high) = (support!.Low[step.Node], support.High[step.Node]);
            if (offer.IsCoupled || (step.Price >= low - Tolerances.Tie && step.Price <= high + Tolerances.Tie))
            {
                var gain = step.Gain(step.Direction > 0 ? high : low);
                leeway += gain * (gain > 0 ? step.Size - mw[s] : step.Forced - mw[s]);
            }
        }

        return leeway / requirement.Volume;
    }

    // Income is volume × price, and both may be open. But over optimal volumes v and prices p, an order's surplus is constant,
    // so (v − v*)·(p − p*) = 0 and its income is linear: v*·p + (v − v*)·p*. One program then searches both.
    private Trade? MoveTies()
    {
        if (LeastLoss([]) is not { } duals)
        {
            return null;
        }

        var ties = new Ties(market, duals);
        var firstPrice = ties.Program.Append(support!);
        foreach (var requirement in Requirements)
        {
            var (sway, now) = ties.Sway(requirement);
            ties.Program.AddRow(
                requirement.Need + now,
                Infinity,
                [.. sway, .. requirement.Terms.Select(term => term with { Index = firstPrice + term.Index })]);
        }

        return Simplex.SolveOnce(ties.Program, deadline) is { } solution ? ties.TradeAt(solution.Value) : null;
    }
}
