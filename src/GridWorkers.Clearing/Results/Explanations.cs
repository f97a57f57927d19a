using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Results;

/// <summary>Why each block and complex order was accepted or rejected, judged at the final prices.</summary>
internal static class Explanations
{
    private const string Paradox = "but no better valid result with it was found.";

    public static List<OrderOutcome> Of(Problem problem, PricedTrade result)
    {
        var (family, volume) = (new double[problem.Lots.Length], new double[problem.Lots.Length]);
        foreach (var k in problem.ChildrenFirst)
        {
            var (lot, ratio) = (problem.Lots[k], result.Trade.Ratio[k]);
            family[k] = (ratio * lot.Surplus(result.Prices)) + lot.Children.Sum(child => family[child]);
            volume[k] = (ratio * lot.Volume) + lot.Children.Sum(child => volume[child]);
        }

        var lots = Enumerable.Range(0, problem.Lots.Length).ToLookup(k => problem.Lots[k].Block.Id);
        OrderOutcome Explain(Block block) => lots.Contains(block.Id)
            && lots[block.Id].MaxBy(k => (result.Trade.Ratio[k], problem.Lots[k].Surplus(result.Prices))) is var k
                ? OfLot(problem, result, k, volume[k] > 0 ? family[k] / volume[k] : 0)
                : new(OrderKind.Block, block.Id, OrderStatus.Rejected, 0, null, false, "It has no volume.");
        return
        [
            .. problem.Market.Blocks.OrderBy(block => block.Id, StringComparer.Ordinal).Select(Explain),
            .. problem.Offers.Select((_, offer) => OfOffer(problem, result, offer)),
        ];
    }

    public static (OrderKind Kind, string Id) NameOf(Problem problem, int @switch) => @switch < problem.Lots.Length
        ? (OrderKind.Block, problem.Lots[@switch].Block.Id)
        : (problem.OfferAt(@switch).Order.IsScalable ? OrderKind.Scalable : OrderKind.Complex, problem.OfferAt(@switch).Order.Id);

    private static OrderOutcome OfLot(Problem problem, PricedTrade result, int k, double familyMargin)
    {
        var (lot, ratios) = (problem.Lots[k], result.Trade.Ratio);
        var (surplus, ratio) = (lot.Surplus(result.Prices), ratios[k]);
        var side = Math.Abs(surplus) <= Tolerances.Tie * lot.Volume ? 0 : Math.Sign(surplus);
        var rival = lot.Rivals.Where(other => ratios[other] > 0).Select(other => problem.Lots[other].Block.Id).FirstOrDefault();
        var (status, reason) = (ratio, side) switch
        {
            ( > 0, < 0) => (OrderStatus.Accepted, "It loses money, and the blocks linked to it cover the loss."),
            ( > 0, 0) => (OrderStatus.Accepted, "It is at the money."),
            (1, _) => (OrderStatus.Accepted, "It is in the money."),
            ( > 0, _) => (OrderStatus.Accepted, "It is in the money, and cut to what its parent or the market allows."),
            (_, < 0) => (OrderStatus.Rejected, "It is out of the money."),
            _ when lot.Parents?.All(parent => ratios[parent] == 0) == true =>
                (OrderStatus.Rejected, $"Its parent {lot.Block.Code} is rejected."),
            _ when rival is not null => (OrderStatus.Rejected, $"Block {rival} of its exclusive group is accepted."),
            (_, 0) => (OrderStatus.Rejected, "It is at the money, and not needed."),
            _ => (OrderStatus.ParadoxicallyRejected, $"It is in the money, {Paradox}"),
        };
        var near = ratio > 0 && familyMargin <= problem.Market.Options.DeltaPab;
        return new(OrderKind.Block, lot.Block.Id, status, Money(problem, surplus * (ratio > 0 ? ratio : 1)), null, near, reason);
    }

    private static OrderOutcome OfOffer(Problem problem, PricedTrade result, int index)
    {
        var (offer, options, active) = (problem.Offers[index], problem.Market.Options, result.Trade.StepMw[index].Length > 0);
        var mw = active ? result.Trade.StepMw[index] : BestAnswer(offer, result.Prices);
        var (surplus, slack) = (offer.Surplus(mw, result.Prices), offer.Slack(mw, result.Prices));
        var condition = offer.Order.Condition switch
        {
            Condition.Mic => "minimum income",
            Condition.Mp => "maximum payment",
            _ => "no-loss",
        };
        var (status, reason) =
            active ? (OrderStatus.Accepted, $"It meets its {condition} condition.")
            : !offer.IsPossible ? (OrderStatus.Rejected, "Its steps have no volume, or too little for its minimum acceptance power.")
            : mw.Sum() <= Tolerances.Volume ? (OrderStatus.Rejected, "None of its steps is in the money.")
            : slack < -Tolerances.Tie * mw.Sum() ? (OrderStatus.Rejected, $"It would miss its {condition} condition.")
            : surplus <= Tolerances.Tie * mw.Sum() ? (OrderStatus.Rejected, "It would add no welfare.")
            : (OrderStatus.ParadoxicallyRejected, $"It would meet its {condition} condition, {Paradox}");
        var term = Math.Abs(
            offer.Order.FixedTerm / problem.Market.Hours + offer.Steps.Zip(mw, (step, volume) => step.Level * volume).Sum());
        var near = active && (offer.Order.Condition == Condition.LoadGradient
            ? Money(problem, slack) <= options.DeltaLoadGradient
            : slack <= options.BetaMic * term);
        var (kind, id) = NameOf(problem, problem.Lots.Length + index);
        return new(kind, id, status, Money(problem, surplus), Money(problem, slack), near, reason);
    }

    private static double[] BestAnswer(Offer offer, double[] prices)
    {
        if (!offer.IsPossible || !offer.IsCoupled)
        {
            return offer.IsPossible ? offer.StepwiseAnswer(prices) : new double[offer.Steps.Length];
        }

        var program = new LinearProgram();
        Array.ForEach(offer.Steps, step => program.AddColumn(-step.Margin(prices[step.Node]), 0, step.Size));
        offer.AddLimits(program, 0, program.AddColumn(0, 1, 1));
        return Simplex.SolveOnce(program, Deadline.Never)?.Value[..^1] ?? new double[offer.Steps.Length];
    }

    private static double Money(Problem problem, double perHour) => Math.Round(perHour * problem.Market.Hours, 4) + 0.0;
}
