using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Audit;

internal static class BlockAudit
{
    public static void Check(Market market, ClearingResult result, Tally tally)
    {
        var blocks = market.Blocks.ToDictionary(block => block.Id);
        var (families, groups) = (new Dictionary<string, double>(), new HashSet<string>());
        foreach (var block in market.Blocks)
        {
            if (tally.Ratio(result.Accepted.Block, block.Id) is not (> 0 and var ratio))
            {
                continue;
            }

            var flexible = block.Type == BlockType.Flexible;
            var legs = block.Profile.Where(leg => !flexible || result.FlexiblePeriod.GetValueOrDefault(block.Id, -1) == leg.T).ToList();
            if (ratio < (flexible ? 1 : block.Mar) - Tally.RatioRoom || (flexible && legs.Count != 1))
            {
                tally.Fault($"block {block.Id} is accepted at {ratio}, below its minimum or in no period of its own.");
            }

            if (block.Type == BlockType.Linked && ratio > result.Accepted.Block.GetValueOrDefault(block.Code) + Tally.RatioRoom)
            {
                tally.Fault($"block {block.Id} is accepted beyond its parent.");
            }

            if (block.Type == BlockType.Exclusive && !groups.Add(block.Code))
            {
                tally.Fault($"exclusive group {block.Code} has several accepted blocks.");
            }

            legs.ForEach(leg => tally.Book(block.Zone, leg.T, ratio * leg.Q, block.Price));
            var surplus = legs.Sum(
                leg => ratio * ((leg.Q * (tally.Prices[(block.Zone, leg.T)] - block.Price)) + (Tally.PriceRoom * Math.Abs(leg.Q))));
            for (var head = block; head is not null; head = head.Type == BlockType.Linked ? blocks[head.Code] : null)
            {
                families[head.Id] = families.GetValueOrDefault(head.Id) + surplus;
            }
        }

        foreach (var (id, surplus) in families.Where(family => family.Value < 0))
        {
            tally.Fault($"block {id} is paradoxically accepted: with its descendants it loses {-surplus:F2}.");
        }
    }
}
