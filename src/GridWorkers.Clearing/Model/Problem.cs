using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Model;

/// <summary>
/// A market in the model's terms, and in one order whatever the order of its rows. A node is a zone in a period,
/// or after those a <see cref="CoarseCurve"/>. A switch is something to accept or reject: first the block variants,
/// then the complex bids.
/// </summary>
internal sealed class Problem
{
    private readonly Dictionary<string, int> zones;
    private readonly Dictionary<int, int> periods;
    private readonly Dictionary<(int Node, int Length, int Sign), int> coarseNodes;

    public Problem(Market market)
    {
        Market = market;
        zones = market.Zones.Index().ToDictionary(zone => zone.Item, zone => zone.Index);
        periods = market.Periods.Index().ToDictionary(period => period.Item, period => period.Index);
        var spans = market.Steps.Concat(market.Slopes).Where(order => order.Length > 1 && order.Q != 0);
        coarseNodes = spans.Select(SpanOf).Distinct().Order().Index()
            .ToDictionary(span => span.Item, span => ZoneNodeCount + span.Index);
        Curves = BuildCurves();
        Coarse = [.. coarseNodes.OrderBy(span => span.Value).Select(span => CoarseCurveOf(span.Key, span.Value))];
        Variants = [.. BuildVariants()];
        Bids =
        [
            .. market.ComplexOrders.OrderBy(order => order.IsScalable).ThenBy(order => order.Id, StringComparer.Ordinal)
                .Select(order => new ComplexBid(order, market, NodeOf)),
        ];
        Network = new NetworkConstraints(market, NodeOf, Coarse);
        Forced = [.. ForcedSwitches()];
        foreach (var variant in Forced.Where(k => k < Variants.Length))
        {
            Variants[variant].Minimum = 1;
        }

        Groups = Relate();
        ChildrenFirst = [.. Enumerable.Range(0, Variants.Length).OrderByDescending(Depth)];
    }

    public Market Market { get; }

    public Curve[] Curves { get; }

    public CoarseCurve[] Coarse { get; }

    public BlockVariant[] Variants { get; }

    public ComplexBid[] Bids { get; }

    public NetworkConstraints Network { get; }

    /// <summary>The switches that are on whatever they lose, a block in full. Mostly there are none.</summary>
    public HashSet<int> Forced { get; }

    /// <summary>Each exclusive group of variants.</summary>
    public int[][] Groups { get; }

    /// <summary>The variants, each before its parent.</summary>
    public int[] ChildrenFirst { get; }

    public int ZoneNodeCount => zones.Count * periods.Count;

    public int NodeCount => ZoneNodeCount + coarseNodes.Count;

    public int PeriodCount => periods.Count;

    public int SwitchCount => Variants.Length + Bids.Length;

    /// <summary>
    /// Whether every valid result is an equilibrium among its accepted orders. Then accepting more can never mend a
    /// best selection that has no prices, and one of its orders must go (Madani and Van Vyve, arXiv 1508.07967).
    /// </summary>
    public bool RejectionCutsSuffice => Forced.Count == 0
        && Variants.All(variant => variant.Minimum == 1)
        && Bids.All(bid => bid.MeasuresSurplus && bid.Need == bid.FixedCost);

    /// <summary>Whether a selection whose best volumes have no prices has no valid result at all.</summary>
    public bool BestVolumesDecide => !Network.CanNeedClipping
        && Variants.All(variant => variant.Minimum == 1)
        && Bids.All(bid => bid.MeasuresSurplus);

    /// <summary>A price as it is published.</summary>
    public double Clip(double price) => Math.Clamp(price, Market.Options.PriceMin, Market.Options.PriceMax);

    /// <summary>The node of the curve that an order with volume is part of.</summary>
    public int NodeOf(in CurveOrder order) =>
        order.Length > 1 ? coarseNodes[SpanOf(order)] : NodeOf(order.Zone, order.T);

    /// <summary>The index of a node's period; of a coarse curve's, its first.</summary>
    public int PeriodOf(int node) => (node < ZoneNodeCount ? node : Coarse[node - ZoneNodeCount].Span[0]) % PeriodCount;

    public int NodeOf(string zone, int t) => (zones[zone] * periods.Count) + periods[t];

    public (string Zone, int T) ZoneAndPeriodOf(int node) =>
        (Market.Zones[node / periods.Count], Market.Periods[node % periods.Count]);

    public ComplexBid BidAt(int @switch) => Bids[@switch - Variants.Length];

    public double MinimumOf(int @switch) => @switch < Variants.Length ? Variants[@switch].Minimum : 1;

    public double VolumeOf(int @switch) => @switch < Variants.Length ? Variants[@switch].Volume : BidAt(@switch).Volume;

    public double NeedOf(int @switch) => @switch < Variants.Length ? 0 : BidAt(@switch).Need;

    public double FixedCostOf(int @switch) => @switch < Variants.Length ? 0 : BidAt(@switch).FixedCost;

    public int[] SupportersOf(int @switch) => @switch < Variants.Length ? Variants[@switch].Supporters : [];

    /// <summary>Whether switching it on forces nothing, so that it changes no optimum in which it is idle.</summary>
    public bool IsOptional(int @switch) =>
        @switch < Variants.Length ? Variants[@switch].Minimum == 0 : BidAt(@switch).IsFreeOfCharge;

    /// <summary>Its full volume by node, selling positive.</summary>
    public IEnumerable<Term> LegsOf(int @switch) => @switch < Variants.Length
        ? Variants[@switch].Legs
        : BidAt(@switch).Steps.Select(step => new Term(step.Node, step.Sign * step.Size));

    /// <summary>A bid's steps, or a variant at ratio 1 as steps that are all forced.</summary>
    public BidStep[] StepsOf(int @switch)
    {
        BidStep Forced(Block block, Term leg)
        {
            var sign = Math.Sign(leg.Value);
            var mw = Math.Abs(leg.Value);
            return new(block.Id, leg.Index, PeriodOf(leg.Index), block.Price, sign, mw, mw, sign, block.Price);
        }

        return @switch < Variants.Length
            ? [.. Variants[@switch].Parts.SelectMany(part => part.Legs.Select(leg => Forced(part.Block, leg)))]
            : BidAt(@switch).Steps;
    }

    /// <summary>The rules of linked blocks and of exclusive groups, each as Σ terms × ratio ≤ limit.</summary>
    public IEnumerable<(Term[] Terms, double Limit)> Relations()
    {
        foreach (var (k, variant) in Variants.Index().Where(each => each.Item.Parents is not null))
        {
            var parents = variant.Parents!.Select(parent => new Term(parent, -1));
            yield return ([new(k, 1), .. parents], 0);
        }

        foreach (var group in Groups)
        {
            yield return (Array.ConvertAll(group, k => new Term(k, 1)), 1);
        }
    }

    /// <summary>A program whose first rows balance the nodes.</summary>
    public LinearProgram Balances(Func<int, double> netSupplyOfColumns)
    {
        var program = new LinearProgram();
        for (var node = 0; node < NodeCount; node++)
        {
            program.AddRow(netSupplyOfColumns(node), netSupplyOfColumns(node));
        }

        return program;
    }

    private IEnumerable<int> ForcedSwitches()
    {
        var blocks = Market.ForcedBlocks();
        return Enumerable.Range(0, SwitchCount).Where(k => k < Variants.Length
            ? blocks.Contains(Variants[k].Block.Id)
            : BidAt(k).Order.Id == Market.Options.Force);
    }

    private Curve[] BuildCurves()
    {
        var orders = new List<CurveOrder>?[NodeCount];
        foreach (var order in Market.Steps.Concat(Market.Slopes))
        {
            if (order.Q != 0)
            {
                (orders[NodeOf(order)] ??= []).Add(order with { Q = order.Q * order.Length });
            }
        }

        return Array.ConvertAll(
            orders, here => new Curve([.. here ?? []], Market.Options.PriceMin, Market.Options.PriceMax));
    }

    private (int Node, int Length, int Sign) SpanOf(CurveOrder order) =>
        (NodeOf(order.Zone, order.T), order.Length, Math.Sign(order.Q));

    private CoarseCurve CoarseCurveOf((int Node, int Length, int Sign) span, int node)
    {
        var totalMwh = span.Sign > 0 ? Curves[node].Above[^1] : Curves[node].Below[0];
        return new(node, span.Sign, [.. Enumerable.Range(span.Node, span.Length)], totalMwh / span.Length);
    }

    private IEnumerable<BlockVariant> BuildVariants()
    {
        Term[] Legs(Block block) => [.. block.Profile.Select(leg => new Term(NodeOf(block.Zone, leg.T), leg.Q))];

        var together = Market.Blocks.OrderBy(block => block.Id, StringComparer.Ordinal)
            .GroupBy(block => block.Type == BlockType.Loop ? (block.Type, block.Code) : (block.Type, block.Id));
        return together.SelectMany(blocks => blocks.First() is { Type: BlockType.Flexible } flexible
            ? Legs(flexible).Select(leg => new BlockVariant([(flexible, [leg])]))
            : [new BlockVariant([.. blocks.Select(block => (block, Legs(block)))])]);
    }

    private int[][] Relate()
    {
        var all = Enumerable.Range(0, Variants.Length);
        var byBlock = all.SelectMany(variant => Variants[variant].Parts.Select(part => (part.Block.Id, variant)))
            .ToLookup(each => each.Id, each => each.variant);
        var byParent = all
            .Where(variant => Variants[variant].Block.Type == BlockType.Linked)
            .ToLookup(variant => Variants[variant].Block.Code);
        foreach (var variant in Variants)
        {
            variant.Parents = variant.Block.Type == BlockType.Linked ? [.. byBlock[variant.Block.Code]] : null;
            variant.Children = [.. variant.Parts.SelectMany(part => byParent[part.Block.Id])];
        }

        var exclusive = all
            .Where(variant => Variants[variant].Block.Type == BlockType.Exclusive)
            .GroupBy(variant => Variants[variant].Block.Code);
        int[][] groups =
        [
            .. exclusive.Concat(byBlock).Select(group => group.ToArray()).Where(group => group.Length > 1),
        ];
        bool FitTogether(int a, int b) =>
            Market.Options.ExclusiveRatios && Variants[a].Minimum + Variants[b].Minimum <= 1 + Tolerances.Rounding;

        foreach (var (group, variant) in groups.SelectMany(group => group.Select(variant => (group, variant))))
        {
            Variants[variant].ExclusiveGroup = group;
            Variants[variant].Alternatives =
                [.. group.Where(other => other != variant && !FitTogether(variant, other))];
        }

        return groups;
    }

    private int Depth(int variant)
    {
        var depth = 0;
        for (; Variants[variant].Parents is [var parent, ..]; variant = parent)
        {
            depth++;
        }

        return depth;
    }
}
