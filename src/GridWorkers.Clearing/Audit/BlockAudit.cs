using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Audit;

internal static class BlockAudit
{
    public static void Check(Market market, ClearingResult result, AuditContext audit)
    {
        var blocks = market.Blocks.ToDictionary(block => block.Id);
        var families = new Dictionary<string, double>();
        var groups = new Dictionary<string, double>();
        var loops = new Dictionary<string, double>();
        Block? ParentOf(Block block) => block.Type == BlockType.Linked ? blocks[block.Code] : null;
        foreach (var block in market.Blocks)
        {
            var ratio = audit.Ratio(result.Accepted.Block, block.Id);
            if (ratio is not > 0)
            {
                continue;
            }

            var flexible = block.Type == BlockType.Flexible;
            var legs = block.Profile
                .Where(leg => !flexible || result.FlexiblePeriod.GetValueOrDefault(block.Id, -1) == leg.T)
                .ToList();
            var belowMinimum = ratio < (flexible ? 1 : block.Mar) - AuditContext.RatioTolerance;
            var lacksPeriod = flexible && legs.Count != 1;
            if (belowMinimum || lacksPeriod)
            {
                audit.Fault($"block {block.Id} is accepted at {ratio}, below its minimum or in no period of its own.");
            }

            if (block.Type == BlockType.Linked
                && ratio > result.Accepted.Block.GetValueOrDefault(block.Code) + AuditContext.RatioTolerance)
            {
                audit.Fault($"block {block.Id} is accepted beyond its parent.");
            }

            if (block.Type == BlockType.Exclusive)
            {
                var share = market.Options.ExclusiveRatios ? ratio : 1;
                groups[block.Code] = groups.GetValueOrDefault(block.Code) + share;
            }

            legs.ForEach(leg => audit.AddTrade(block.Zone, leg.T, ratio * leg.Q, block.Price));
            double Margin(int t) => audit.Prices[(block.Zone, t)] - block.Price;
            var surplus = legs.Sum(
                leg => ratio * ((leg.Q * Margin(leg.T)) + (AuditContext.PriceTolerance * Math.Abs(leg.Q))));
            if (block.Type == BlockType.Loop)
            {
                loops[block.Code] = loops.GetValueOrDefault(block.Code) + surplus;
            }

            for (var head = block; head is { Type: not BlockType.Loop }; head = ParentOf(head))
            {
                families[head.Id] = families.GetValueOrDefault(head.Id) + surplus;
            }
        }

        foreach (var id in market.ForcedBlocks())
        {
            families.Remove(id);
            loops.Remove(blocks[id].Type == BlockType.Loop ? blocks[id].Code : "");
            if (blocks[id].Profile.Count > 0 && result.Accepted.Block.GetValueOrDefault(id) < 1)
            {
                audit.Fault($"block {id} is forced, and not accepted in full.");
            }
        }

        foreach (var (id, surplus) in families.Where(family => family.Value < 0))
        {
            audit.Fault($"block {id} is paradoxically accepted: with its descendants it loses {-surplus:F2}.");
        }

        foreach (var (code, _) in groups.Where(group => group.Value > 1 + AuditContext.RatioTolerance))
        {
            audit.Fault($"exclusive group {code} has several accepted blocks, which exceed its share of 1.");
        }

        CheckLoops(market, result, loops, audit);
    }

    private static void CheckLoops(
        Market market, ClearingResult result, Dictionary<string, double> surpluses, AuditContext audit)
    {
        var loops = market.Blocks.Where(block => block.Type == BlockType.Loop)
            .GroupBy(block => block.Code, block => result.Accepted.Block.GetValueOrDefault(block.Id));
        foreach (var ratios in loops)
        {
            if (ratios.Max() - ratios.Min() > AuditContext.RatioTolerance)
            {
                audit.Fault($"the blocks of loop {ratios.Key} have different ratios.");
            }

            if (surpluses.GetValueOrDefault(ratios.Key) is < 0 and var surplus)
            {
                audit.Fault($"loop {ratios.Key} is paradoxically accepted: it loses {-surplus:F2}.");
            }
        }
    }
}
