using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Model;

/// <summary>One way to accept blocks: a block itself, a flexible block in one period, or a whole loop.</summary>
/// <param name="parts">Each block, with its MW by node.</param>
internal sealed class BlockVariant(IReadOnlyList<(Block Block, Term[] Legs)> parts)
{
    public IReadOnlyList<(Block Block, Term[] Legs)> Parts => parts;

    /// <summary>The first of a loop's.</summary>
    public Block Block => parts[0].Block;

    /// <summary>Net MW by node.</summary>
    public Term[] Legs { get; } = parts.Count == 1 ? parts[0].Legs :
    [
        .. parts.SelectMany(part => part.Legs).GroupBy(leg => leg.Index, leg => leg.Value)
            .Select(node => new Term(node.Key, node.Sum())),
    ];

    /// <summary>The least ratio at which it is accepted.</summary>
    public double Minimum { get; set; } =
        parts.Max(part => part.Block.Type == BlockType.Flexible ? 1 : part.Block.Mar);

    public double Cost { get; } = parts.Sum(part => part.Block.Price * part.Legs.Sum(leg => leg.Value));

    public double Volume { get; } = parts.Sum(part => part.Legs.Sum(leg => Math.Abs(leg.Value)));

    /// <summary>
    /// The variants whose ratios sum to at most 1, this one included: an exclusive group, or the periods of a flexible
    /// block. Empty where it stands alone.
    /// </summary>
    public int[] ExclusiveGroup { get; set; } = [];

    /// <summary>Those of its group that cannot be accepted beside it.</summary>
    public int[] Alternatives { get; set; } = [];

    /// <summary>The variants of its parent. Null where it is not linked.</summary>
    public int[]? Parents { get; set; }

    public int[] Children { get; set; } = [];

    /// <summary>The children that may cover its loss. A loop must pay for itself.</summary>
    public int[] Supporters => Block.Type == BlockType.Loop ? [] : Children;

    /// <summary>At ratio 1.</summary>
    public double Surplus(ReadOnlySpan<double> prices) => BestSurplus(prices, prices);

    public double BestSurplus(ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        var income = 0.0;
        foreach (var (node, mw) in Legs)
        {
            income += mw * (mw > 0 ? high[node] : low[node]);
        }

        return income - Cost;
    }
}
