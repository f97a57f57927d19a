using GridWorkers.Clearing.Model;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Results;

/// <summary>Why each block and complex order was accepted or rejected, judged at the final prices.</summary>
internal static class Explanations
{
    private const string Paradox = "but no better valid result with it was found.";
    private const string Forced = "It is forced, whatever it loses.";
    private const string Advice = "Accepting it would cost welfare, or move its own price. --force shows which.";

    public static List<OrderOutcome> Of(Problem problem, PricedTrade result, bool isGapClosed)
    {
        var family = new double[problem.Variants.Length];
        var volume = new double[problem.Variants.Length];
        foreach (var k in problem.ChildrenFirst)
        {
            var variant = problem.Variants[k];
            var ratio = result.Trade.Ratio[k];
            family[k] = (ratio * variant.Surplus(result.Prices)) + variant.Supporters.Sum(child => family[child]);
            volume[k] = (ratio * variant.Volume) + variant.Supporters.Sum(child => volume[child]);
        }

        var variants = problem.Variants.SelectMany((variant, k) => variant.Parts.Select(part => (part.Block.Id, k)))
            .ToLookup(each => each.Id, each => each.k);
        OrderOutcome Explain(Block block)
        {
            if (!variants.Contains(block.Id))
            {
                return new(OrderKind.Block, block.Id, OrderStatus.Rejected, 0, null, false, "It has no volume.");
            }

            var k = variants[block.Id].MaxBy(k => (result.Trade.Ratio[k], problem.Variants[k].Surplus(result.Prices)));
            var outcome = OfBlock(problem, result, k, volume[k] > 0 ? family[k] / volume[k] : 0);
            outcome = outcome with { MeanPrice = MeanPrice(problem.Variants[k], block, result.Prices) };
            return block.Type == BlockType.Loop ? InLoop(problem, result, k, block, outcome) : outcome;
        }

        OrderOutcome Advised(OrderOutcome order) =>
            isGapClosed && order.Status == OrderStatus.ParadoxicallyRejected ? order with { Advice = Advice } : order;

        var blocks = problem.Market.Blocks.OrderBy(block => block.Id, StringComparer.Ordinal).Select(Explain);
        return [.. blocks.Concat(problem.Bids.Select((_, bid) => OfBid(problem, result, bid))).Select(Advised)];
    }

    public static (OrderKind Kind, string Id) NameOf(Problem problem, int @switch)
    {
        if (@switch < problem.Variants.Length)
        {
            return (OrderKind.Block, problem.Variants[@switch].Block.Id);
        }

        var order = problem.BidAt(@switch).Order;
        return (order.IsScalable ? OrderKind.Scalable : OrderKind.Complex, order.Id);
    }

    private static double? MeanPrice(BlockVariant variant, Block block, double[] prices)
    {
        var legs = variant.Parts.First(part => part.Block.Id == block.Id).Legs;
        var money = legs.Sum(leg => Math.Abs(leg.Value) * prices[leg.Index]);
        return legs is [] ? null : ResultBuilder.Round(money / legs.Sum(leg => Math.Abs(leg.Value)));
    }

    // A loop is judged as one, but each of its blocks has a surplus of its own.
    private static OrderOutcome InLoop(Problem problem, PricedTrade result, int k, Block block, OrderOutcome loop)
    {
        var alone = new BlockVariant([problem.Variants[k].Parts.First(part => part.Block.Id == block.Id)]);
        var ratio = result.Trade.Ratio[k];
        return loop with
        {
            Id = block.Id,
            Surplus = Money(problem, alone.Surplus(result.Prices) * (ratio > 0 ? ratio : 1)),
            Reason = $"With its loop {block.Code}: {loop.Reason}",
        };
    }

    private static OrderOutcome OfBlock(Problem problem, PricedTrade result, int k, double familyMargin)
    {
        var variant = problem.Variants[k];
        var ratios = result.Trade.Ratio;
        var surplus = variant.Surplus(result.Prices);
        var ratio = ratios[k];
        var side = Math.Abs(surplus) <= Tolerances.Tie * variant.Volume ? 0 : Math.Sign(surplus);
        var alternative = variant.Alternatives
            .Where(other => ratios[other] > 0)
            .Select(other => problem.Variants[other].Block.Id)
            .FirstOrDefault();
        var (status, reason) = (ratio, side) switch
        {
            _ when problem.Forced.Contains(k) => (OrderStatus.Accepted, Forced),
            ( > 0, < 0) => (OrderStatus.Accepted, "It loses money, and the blocks linked to it cover the loss."),
            ( > 0, 0) => (OrderStatus.Accepted, "It is at the money."),
            (1, _) => (OrderStatus.Accepted, "It is in the money."),
            ( > 0, _) => (OrderStatus.Accepted, "It is in the money, and cut for its parent, its group or the prices."),
            (_, < 0) => (OrderStatus.Rejected, "It is out of the money."),
            _ when variant.Parents?.All(parent => ratios[parent] == 0) == true =>
                (OrderStatus.Rejected, $"Its parent {variant.Block.Code} is rejected."),
            _ when alternative is not null =>
                (OrderStatus.Rejected, $"Block {alternative} of its exclusive group is accepted."),
            (_, 0) => (OrderStatus.Rejected, "It is at the money, and not needed."),
            _ => (OrderStatus.ParadoxicallyRejected, $"It is in the money, {Paradox}"),
        };
        var near = ratio > 0 && familyMargin <= problem.Market.Options.DeltaPab;
        var earned = Money(problem, surplus * (ratio > 0 ? ratio : 1));
        return new(OrderKind.Block, variant.Block.Id, status, earned, null, near, reason);
    }

    private static OrderOutcome OfBid(Problem problem, PricedTrade result, int index)
    {
        var bid = problem.Bids[index];
        var options = problem.Market.Options;
        var active = result.Trade.StepMw[index].Length > 0;
        var mw = active ? result.Trade.StepMw[index] : BestVolumes(bid, result.Prices);
        var surplus = bid.Surplus(mw, result.Prices);
        var slack = bid.Slack(mw, result.Prices);
        var condition = bid.Order.Condition switch
        {
            Condition.Mic => "minimum income",
            Condition.Mp => "maximum payment",
            _ => "no-loss",
        };
        var (status, reason) = mw.Sum() switch
        {
            _ when active && bid.Order.Id == options.Force => (OrderStatus.Accepted, Forced),
            _ when active => (OrderStatus.Accepted, $"It meets its {condition} condition."),
            _ when !bid.IsPossible =>
                (OrderStatus.Rejected, "Its steps have no volume, or too little for its minimum acceptance power."),
            <= Tolerances.Volume => (OrderStatus.Rejected, "None of its steps is in the money."),
            var total when slack < -Tolerances.Tie * total =>
                (OrderStatus.Rejected, $"It would miss its {condition} condition."),
            var total when surplus <= Tolerances.Tie * total => (OrderStatus.Rejected, "It would add no welfare."),
            _ => (OrderStatus.ParadoxicallyRejected, $"It would meet its {condition} condition, {Paradox}"),
        };
        var variableTerm = bid.Steps.Zip(mw, (step, volume) => step.Level * volume).Sum();
        var term = Math.Abs((bid.Order.FixedTerm / problem.Market.Hours) + variableTerm);
        var near = active && (bid.Order.Condition == Condition.LoadGradient
            ? Money(problem, slack) <= options.DeltaLoadGradient
            : slack <= options.BetaMic * term);
        var (kind, id) = NameOf(problem, problem.Variants.Length + index);
        return new(kind, id, status, Money(problem, surplus), Money(problem, slack), near, reason);
    }

    private static double[] BestVolumes(ComplexBid bid, double[] prices)
    {
        if (!bid.IsPossible || !bid.IsCoupled)
        {
            return bid.IsPossible ? bid.StepwiseResponse(prices) : new double[bid.Steps.Length];
        }

        var program = new LinearProgram();
        Array.ForEach(bid.Steps, step => program.AddColumn(-step.Margin(prices[step.Node]), 0, step.Size));
        bid.AddLimits(program, 0, program.AddColumn(0, 1, 1));
        return Simplex.SolveOnce(program, Deadline.Never)?.Value[..^1] ?? new double[bid.Steps.Length];
    }

    private static double Money(Problem problem, double perHour) => Math.Round(perHour * problem.Market.Hours, 4) + 0.0;
}
