using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Model;

/// <summary>
/// A market in the model's terms, and in one order whatever the order of its rows. A node is a zone in a period. A switch is
/// something to accept or reject: first the lots, then the offers.
/// </summary>
internal sealed class Problem
{
    private readonly Dictionary<string, int> zones;
    private readonly Dictionary<int, int> periods;

    public Problem(Market market)
    {
        Market = market;
        zones = market.Zones.Index().ToDictionary(zone => zone.Item, zone => zone.Index);
        periods = market.Periods.Index().ToDictionary(period => period.Item, period => period.Index);
        Curves = BuildCurves();
        Lots = [.. market.Blocks.OrderBy(block => block.Id, StringComparer.Ordinal).SelectMany(LotsOf)];
        Offers =
        [
            .. market.ComplexOrders.OrderBy(order => order.IsScalable).ThenBy(order => order.Id, StringComparer.Ordinal)
                .Select(order => new Offer(order, market, NodeOf)),
        ];
        Network = new Network(market, NodeOf);
        Groups = Relate();
        ChildrenFirst = [.. Enumerable.Range(0, Lots.Length).OrderByDescending(Depth)];
    }

    public Market Market { get; }

    public Curve[] Curves { get; }

    public Lot[] Lots { get; }

    public Offer[] Offers { get; }

    public Network Network { get; }

    /// <summary>Each set of rival lots.</summary>
    public int[][] Groups { get; }

    /// <summary>The lots, each before its parent.</summary>
    public int[] ChildrenFirst { get; }

    public int NodeCount => zones.Count * periods.Count;

    public int PeriodCount => periods.Count;

    public int SwitchCount => Lots.Length + Offers.Length;

    /// <summary>
    /// Whether every valid result is an equilibrium among its accepted orders. Then accepting more can never mend a best
    /// selection that has no prices, and one of its orders must go (Madani and Van Vyve, arXiv 1508.07967).
    /// </summary>
    public bool OnlyRejectionMends =>
        Lots.All(lot => lot.Minimum == 1) && Offers.All(offer => offer.MeasuresSurplus && offer.Need == offer.FixedCost);

    public int NodeOf(string zone, int t) => (zones[zone] * periods.Count) + periods[t];

    public (string Zone, int T) PlaceOf(int node) => (Market.Zones[node / periods.Count], Market.Periods[node % periods.Count]);

    public Offer OfferAt(int @switch) => Offers[@switch - Lots.Length];

    public double MinimumOf(int @switch) => @switch < Lots.Length ? Lots[@switch].Minimum : 1;

    public double VolumeOf(int @switch) => @switch < Lots.Length ? Lots[@switch].Volume : OfferAt(@switch).Volume;

    /// <summary>Whether switching it on forces nothing, so that it changes no optimum in which it is idle.</summary>
    public bool IsOptional(int @switch) => @switch < Lots.Length ? Lots[@switch].Minimum == 0 : OfferAt(@switch).IsFreeOfCharge;

    /// <summary>Its full volume by node, selling positive.</summary>
    public IEnumerable<Term> LegsOf(int @switch) =>
        @switch < Lots.Length ? Lots[@switch].Legs : OfferAt(@switch).Steps.Select(step => new Term(step.Node, step.Sign * step.Size));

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

    private Curve[] BuildCurves()
    {
        var orders = new List<CurveOrder>?[NodeCount];
        foreach (var order in Market.Steps.Concat(Market.Slopes))
        {
            if (order.Q != 0)
            {
                (orders[NodeOf(order.Zone, order.T)] ??= []).Add(order);
            }
        }

        return Array.ConvertAll(orders, here => new Curve([.. here ?? []], Market.Options.PriceMin, Market.Options.PriceMax));
    }

    private IEnumerable<Lot> LotsOf(Block block)
    {
        Term[] legs = [.. block.Profile.Select(leg => new Term(NodeOf(block.Zone, leg.T), leg.Q))];
        return block.Type == BlockType.Flexible ? legs.Select(leg => new Lot(block, [leg])) : [new Lot(block, legs)];
    }

    private int[][] Relate()
    {
        var all = Enumerable.Range(0, Lots.Length);
        var byBlock = all.ToLookup(lot => Lots[lot].Block.Id);
        var byParent = all.Where(lot => Lots[lot].Block.Type == BlockType.Linked).ToLookup(lot => Lots[lot].Block.Code);
        foreach (var lot in Lots)
        {
            lot.Parents = lot.Block.Type == BlockType.Linked ? [.. byBlock[lot.Block.Code]] : null;
            lot.Children = [.. byParent[lot.Block.Id]];
        }

        var exclusive = all.Where(lot => Lots[lot].Block.Type == BlockType.Exclusive).GroupBy(lot => Lots[lot].Block.Code);
        int[][] groups = [.. exclusive.Concat(byBlock).Select(group => group.ToArray()).Where(group => group.Length > 1)];
        foreach (var group in groups)
        {
            Array.ForEach(group, lot => Lots[lot].Rivals = group);
        }

        return groups;
    }

    private int Depth(int lot)
    {
        var depth = 0;
        for (; Lots[lot].Parents is [var parent, ..]; lot = parent)
        {
            depth++;
        }

        return depth;
    }
}
