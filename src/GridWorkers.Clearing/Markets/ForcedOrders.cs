namespace GridWorkers.Clearing;

/// <summary>What the option <c>force</c> accepts whatever it loses: the named order, and its parents.</summary>
internal static class ForcedOrders
{
    /// <summary>Their ids.</summary>
    public static HashSet<string> ForcedBlocks(this Market market)
    {
        var forced = new HashSet<string>();
        var block = market.Blocks.FirstOrDefault(each => each.Id == market.Options.Force);
        for (; block is not null; block = block.Type == BlockType.Linked ? Find(block.Code) : null)
        {
            var isLoop = block.Type == BlockType.Loop;
            var together = market.Blocks.Where(each => each.Type == BlockType.Loop && each.Code == block.Code);
            forced.UnionWith(isLoop ? together.Select(each => each.Id) : [block.Id]);
        }

        return forced;

        Block Find(string id) => market.Blocks.First(each => each.Id == id);
    }
}
