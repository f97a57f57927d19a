using System.Globalization;

namespace GridWorkers.Clearing.Model;

/// <summary>
/// Blocks that differ in nothing but their id and perhaps their price. Swapping two leaves every volume and price as it
/// is, so some best result accepts them in order: the keenest first, and among equals the first id.
/// </summary>
internal sealed class Twins
{
    /// <summary>Each a list of variants, in that order.</summary>
    private readonly int[][] queues;

    /// <param name="root">Only what is open here may be swapped.</param>
    public Twins(Problem problem, Choice[] root)
    {
        // A cut block at another price would have other best volumes.
        string QueueOf(int k) => KeyOf(problem.Variants[k].Block, withPrice: problem.Variants[k].Minimum < 1);
        bool CanSwap(int k) => root[k] == Choice.Open && problem.Variants[k] is
        { Children: [], Minimum: > 0, Block.Type: not (BlockType.Loop or BlockType.Flexible) };

        queues =
        [
            .. Enumerable.Range(0, problem.Variants.Length).Where(CanSwap).GroupBy(QueueOf)
                .Select(queue => queue.OrderBy(k => problem.Variants[k].Cost).ToArray())
                .Where(queue => queue.Length > 1),
        ];
    }

    /// <summary>The same result, with the ratios of identical blocks handed out in the order of their ids.</summary>
    /// <param name="fixedSwitches">Those that were banned or forced.</param>
    public static PricedTrade InOrder(Problem problem, PricedTrade result, IEnumerable<int> fixedSwitches)
    {
        var ratio = result.Trade.Ratio.ToArray();
        var kept = fixedSwitches.Where(k => k < problem.Variants.Length).Select(k => problem.Variants[k].Block.Id);
        var blocks = Enumerable.Range(0, problem.Variants.Length)
            .Where(k => problem.Variants[k] is { Children: [], Block.Type: not BlockType.Loop })
            .GroupBy(k => problem.Variants[k].Block.Id)
            .ExceptBy(kept, variants => variants.Key);
        foreach (var same in blocks.GroupBy(variants => KeyOf(problem.Variants[variants.First()].Block, true)))
        {
            var mostFirst = same.OrderByDescending(variants => variants.Sum(k => result.Trade.Ratio[k]));
            foreach (var (to, from) in same.SelectMany(block => block).Zip(mostFirst.SelectMany(block => block)))
            {
                ratio[to] = result.Trade.Ratio[from];
            }
        }

        return result with { Trade = result.Trade with { Ratio = ratio } };
    }

    /// <summary>Chooses all before a chosen block, and rejects all after a rejected one. False on a conflict.</summary>
    public bool Propagate(Choice[] choices)
    {
        foreach (var queue in queues)
        {
            var (lastOn, firstOff) = (-1, queue.Length);
            for (var place = 0; place < queue.Length; place++)
            {
                lastOn = choices[queue[place]] == Choice.On ? place : lastOn;
                firstOff = choices[queue[place]] == Choice.Off ? Math.Min(firstOff, place) : firstOff;
            }

            if (firstOff < lastOn)
            {
                return false;
            }

            for (var place = 0; place < queue.Length; place++)
            {
                choices[queue[place]] = place <= lastOn ? Choice.On : place >= firstOff ? Choice.Off : Choice.Open;
            }
        }

        return true;
    }

    // No name holds a NUL.
    private static string KeyOf(Block block, bool withPrice)
    {
        var code = block.Type is BlockType.Linked or BlockType.Exclusive ? block.Code : "";
        var legs = block.Profile.Select(leg => string.Create(CultureInfo.InvariantCulture, $"{leg.T}:{leg.Q}"));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{block.Zone}\0{code}\0{block.Type} {block.Mar} {(withPrice ? block.Price : 0)} {string.Join(' ', legs)}");
    }
}
