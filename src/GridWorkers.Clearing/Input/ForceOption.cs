using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Input;

internal static class ForceOption
{
    /// <summary>It must name one order that can be forced.</summary>
    public static void Check(Market market, JsonField option)
    {
        if (market.Options.Force is not { } id)
        {
            return;
        }

        var ids = market.Blocks.Select(block => block.Id).Concat(market.ComplexOrders.Select(order => order.Id));
        var blocks = market.ForcedBlocks();
        var count = ids.Count(each => each == id);
        if (count == 0)
        {
            var cause = $"No block or complex order has the id {UserText.Quote(id)}. {Names.Hint(id, [.. ids])}";
            option.Error(ErrorCodes.UnknownReference, cause);
        }
        else if (count > 1)
        {
            option.Error(ErrorCodes.Ambiguous, $"Orders of {count} kinds have the id {UserText.Quote(id)}.");
        }
        else if (market.Blocks.Any(block => block.Type == BlockType.Flexible && blocks.Contains(block.Id)))
        {
            var advice = "Make it a normal block in the period that you want, and force that.";
            option.Error(ErrorCodes.Invalid, $"A flexible block, or a child of one, cannot be forced. {advice}");
        }
        else
        {
            option.Warn(ErrorCodes.Invalid, $"This is no valid clearing, as order {UserText.Quote(id)} is forced.");
        }
    }
}
