namespace GridWorkers.Clearing.Tests.Oracle;

/// <summary>Looks for volumes and prices together, in one program that shares nothing with the engine.</summary>
/// <remarks>
/// What it finds obeys the rules, so its welfare is a lower bound. It can fall short of the optimum where a linked
/// family needs a ratio off the grid, by the chords that stand for a slope, and at its limits of nodes and prices.
/// A complex order's steps must all buy or all sell.
/// </remarks>
internal static class Equilibrium
{
    private const int Chords = 16;

    /// <summary>Null if it finds no valid result.</summary>
    public static double? BestWelfare(Market market)
    {
        var auction = new Auction(market);
        var curves = market.Steps.Concat(market.Slopes).Where(order => order.Q != 0)
            .Select(order => (Order: order, Mw: AddCurve(auction, order))).ToList();
        market.ComplexOrders.ToList().ForEach(order => AddComplex(auction, order));
        market.Storage.ToList().ForEach(order => AddStorage(auction, order));
        new BlockRules(auction).Add();
        new NetworkRules(auction).Add();
        var bends = curves.Where(curve => curve.Order.P0 != curve.Order.P1)
            .Select(curve => AddChords(auction.Program, curve.Order, curve.Mw));
        return auction.Program.Maximise(auction.Welfare - Affine.Sum(bends)) is { } point
            ? market.Hours * (auction.Welfare.At(point) - curves.Sum(curve => Bend(curve.Order, curve.Mw.At(point))))
            : null;
    }

    private static double Bend(CurveOrder order, double mw) =>
        order.Length * (order.P1 - order.P0) * mw * mw / (2 * order.Q);

    private static Affine AddChords(DisjunctiveProgram program, CurveOrder order, Affine mw)
    {
        var width = Math.Abs(order.Q) / Chords;
        var bend = program.Number(0, Bend(order, order.Q) + 1);
        for (var k = 0; k < Chords; k++)
        {
            var start = Bend(order, k * width);
            program.AtLeast(bend, start + ((Bend(order, (k + 1) * width) - start) / width * (mw - (k * width))));
        }

        return bend;
    }

    private static Affine AddCurve(Auction auction, CurveOrder order)
    {
        var size = Math.Abs(order.Q);
        var sign = Math.Sign(order.Q);
        var mw = auction.Program.Number(0, size);
        var span = auction.Market.Periods.SkipWhile(t => t != order.T).Take(order.Length).ToList();
        span.ForEach(t => auction.Sell(order.Zone, t, sign * mw, order.P0));
        var asked = order.P0 + ((order.P1 - order.P0) / size * mw);
        Affine Margin(Dictionary<(string, int), Affine> prices) =>
            sign * ((1.0 / span.Count * Affine.Sum(span.Select(t => prices[(order.Zone, t)]))) - asked);
        auction.Program.NotBothPositive(mw, -1 * Margin(auction.Published));

        // Only clipping may leave a coarse order cut in the money.
        auction.Program.NotBothPositive(size - mw, Margin(span.Count > 1 ? auction.Unclipped : auction.Published));
        return mw;
    }

    private static void AddStorage(Auction auction, StorageOrder order)
    {
        var market = auction.Market;
        var owner = auction.Taker();
        var schedule = market.Periods
            .Select(t => (t, auction.Program.Number(0, order.MaxPower), auction.Program.Number(0, order.MaxPower)))
            .ToList();
        Affine gained = 0;
        foreach (var (t, bought, sold) in schedule)
        {
            gained += market.Hours * ((order.Efficiency * bought) - (1 / order.Efficiency * sold));
            owner.Limit(bought + sold - order.MaxPower);
            var spendable = t == market.Periods[^1] ? 0 : order.InitialCharge;
            owner.Within(gained, spendable, order.Capacity - order.InitialCharge);
        }

        foreach (var (t, bought, sold) in schedule)
        {
            owner.Choose(bought, null, -1 * auction.Unclipped[(order.Zone, t)]);
            owner.Choose(sold, null, auction.Unclipped[(order.Zone, t)] - order.Cost);
            auction.Sell(order.Zone, t, -1 * bought, 0);
            auction.Sell(order.Zone, t, sold, order.Cost);
        }
    }

    private static void AddComplex(Auction auction, ComplexOrder order)
    {
        var program = auction.Program;
        var periods = auction.Market.Periods;
        var sign = order.Steps.Select(step => Math.Sign(step.Q)).Distinct().Single();
        var active = program.Switch();
        var owner = auction.Taker(active);
        var steps = order.Steps.Select(step => (Step: step, Mw: program.Number(0, Math.Abs(step.Q)))).ToList();
        Affine Level(int t) => Affine.Sum(steps.Where(each => each.Step.T == t).Select(each => each.Mw));
        order.MinimumPower.ToList().ForEach(least => owner.Limit(least.Value - Level(least.Key)));
        foreach (var (before, t) in periods.Zip(periods.Skip(1)))
        {
            owner.Within(Level(t) - Level(before), order.Gradient, order.Gradient);
        }

        foreach (var (step, mw) in steps)
        {
            program.AtLeast(0, mw, 1 - active);
            owner.Choose(mw, Math.Abs(step.Q), sign * (auction.Published[(step.Zone, step.T)] - step.P0));
            auction.Sell(step.Zone, step.T, sign * mw, step.P0);
        }

        var asked = Affine.Sum(steps.Select(each => each.Step.P0 * each.Mw));
        var paid = asked + (sign * owner.Surplus);
        var term = order.FixedTerm
            + (order.IsScalable ? asked : order.VariableTerm * Affine.Sum(steps.Select(each => each.Mw)));
        var slack = order.Condition switch
        {
            Condition.Mic => paid - term,
            Condition.Mp => term - paid,
            _ => owner.Surplus,
        };
        program.AtLeast(slack, 0, active);
        if (auction.Market.Options.FixedTermInWelfare && order.IsScalable && order.Condition != Condition.LoadGradient)
        {
            auction.Welfare += (order.Condition == Condition.Mp ? order.FixedTerm : -order.FixedTerm) * active;
        }
    }
}
