using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Omie;

/// <summary>Turns offers into steps, blocks, and complex and scalable orders.</summary>
internal sealed class OfferOrders(BidLayout layout, OmieDay day, MarketRows rows, Findings findings)
{
    public void AddAll(List<Offer> offers)
    {
        offers.ForEach(Add);
        var steps = offers.SelectMany(offer => offer.Steps);
        WarnOf(
            steps.Where(step => step.Block == 0 ? step.Group > 0 || step.LeastRatio > 0 : step.LeastPower > 0)
                .Select(step => step.Line),
            "A block's least MW, and a group or least ratio outside a block, are ignored");
        WarnOf(
            offers.Where(offer => offer.FixedTerm != 0 && offer.Steps is [_, ..])
                .Where(offer => offer.Steps.TrueForAll(step => step.Block > 0))
                .Select(offer => offer.Line),
            "The fixed term of an offer that has only blocks is ignored");
        WarnOf(
            offers.Where(offer => Gradient(offer) > 0).Select(offer => offer.Line),
            "Gradients are read as MW a minute, and the tighter of up and down holds both ways");
    }

    private static string Condition(Offer offer) => offer.Sells ? "MIC" : "MP";

    private static double Gradient(Offer offer) => offer is { GradientUp: > 0, GradientDown: > 0 }
        ? Math.Min(offer.GradientUp, offer.GradientDown)
        : Math.Max(offer.GradientUp, offer.GradientDown);

    private void Add(Offer offer)
    {
        foreach (var block in offer.Steps.Where(step => step.Block > 0).GroupBy(step => step.Block))
        {
            AddBlock(offer, [.. block]);
        }

        // A scheduled stop stays in the market when its offer's condition fails.
        AddSteps("step_orders", offer, offer.Steps.FindAll(step => step is { Block: 0, IsScheduledStop: true }));

        var steps = offer.Steps.FindAll(step => step is { Block: 0, IsScheduledStop: false });
        var hasCondition = offer.FixedTerm != 0 || offer.VariableTerm != 0 || Gradient(offer) > 0
            || steps.Exists(step => step.LeastPower > 0);
        if (!hasCondition || steps is [])
        {
            AddSteps("step_orders", offer, steps);
        }
        else if (layout == BidLayout.Scalable)
        {
            AddScalable(offer, steps);
        }
        else
        {
            AddComplex(offer, steps);
        }
    }

    private void AddScalable(Offer offer, List<OfferStep> steps)
    {
        var minimums = steps.Where(step => step.LeastPower > 0)
            .GroupBy(step => step.Period)
            .Select(period => ($"MAP{period.Key}", (object)period.Max(step => step.LeastPower)));
        rows.Add(
            "scalable_complex_orders",
            offer.Line.Place,
            [("id", offer.Id), ("condition", Condition(offer)), ("fixed_term", offer.FixedTerm), .. minimums]);
        AddSteps("scalable_step_orders", offer, steps, ("scalable_order_id", offer.Id));
    }

    private void AddComplex(Offer offer, List<OfferStep> steps)
    {
        rows.Add(
            "complex_orders",
            offer.Line.Place,
            ("id", offer.Id),
            ("condition", Condition(offer)),
            ("fixed_term", offer.FixedTerm),
            ("variable_term", offer.VariableTerm),
            ("load_gradient", Gradient(offer) * day.PeriodMinutes));
        AddSteps("complex_step_orders", offer, steps, ("complex_order_id", offer.Id));
    }

    private void AddSteps(string table, Offer offer, List<OfferStep> steps, params (string, object)[] parent)
    {
        foreach (var step in steps)
        {
            rows.Add(
                table,
                step.Line.Place,
                [
                    ("id", $"{offer.Id}-{step.Period}-{step.Number}"),
                    ("zone", offer.Zone),
                    ("t", step.Period),
                    ("p", step.Price),
                    ("q", step.Q),
                    .. parent,
                ]);
        }
    }

    private void AddBlock(Offer offer, List<OfferStep> legs)
    {
        var first = legs[0];
        var periods = new HashSet<int>();
        bool IsOdd(OfferStep leg) => !periods.Add(leg.Period)
            || leg.Price != first.Price
            || leg.Group != first.Group
            || leg.LeastRatio != first.LeastRatio;
        if (legs.Find(IsOdd) is { } odd)
        {
            findings.Error(
                ErrorCodes.Invalid,
                odd.Line.Place,
                $"Block {first.Block}, from line {first.Line.Number}, must have one line a period, "
                + "and one price, group and least ratio.");
            return;
        }

        rows.Add(
            "block_orders",
            first.Line.Place,
            [
                ("id", $"{offer.Id}-B{first.Block}"),
                ("zone", offer.Zone),
                ("block_type", first.Group > 0 ? "exclusive" : "normal"),
                ("code_prm", first.Group > 0 ? $"{offer.Id}-G{first.Group}" : ""),
                ("p", first.Price),
                ("MAR", first.LeastRatio),
                .. legs.Select(leg => ($"q{leg.Period}", (object)leg.Q)),
            ]);
    }

    private void WarnOf(IEnumerable<OmieLine> lines, string what)
    {
        if (lines.ToList() is [var first, ..] all)
        {
            findings.Warn(ErrorCodes.Invalid, first.Place, $"{what}. Lines like this: {all.Count}.");
        }
    }
}
