using GridWorkers.Decoding;
using GridWorkers.Solvers;
using static GridWorkers.Solvers.LinearProgram;

namespace GridWorkers.Clearing.Model;

/// <summary>The columns and rows by which nodes trade. A program's first rows must be the nodes' balances.</summary>
/// <remarks>
/// <code>
/// a line sends f⁺ and f⁻ ≥ 0, of which (1 − loss) arrives, and pays tariff·(f⁺ + f⁻); an ATC border is the same
/// capacities and ramps bind f = f⁺ − f⁻, or a set's signed sum of them
/// −max import ≤ a zone's exports ≤ max export
/// storage carries power through time: it gains hours·(η·charging − discharging/η), and the two share its power
/// </code>
/// <see cref="FlowBasedRegions"/> adds the regions.
/// </remarks>
internal sealed class NetworkConstraints
{
    private readonly Market market;
    private readonly Func<string, int, int> nodeOf;
    private readonly Dictionary<int, int> periodIndex;

    public NetworkConstraints(Market market, Func<string, int, int> nodeOf, CoarseCurve[] coarse)
    {
        this.market = market;
        this.nodeOf = nodeOf;
        periodIndex = market.Periods.Index().ToDictionary(period => period.Item, period => period.Index);
        Links =
        [
            .. market.Links
                .OrderBy(link => link.From, StringComparer.Ordinal)
                .ThenBy(link => link.To, StringComparer.Ordinal)
                .ThenBy(link => link.T),
        ];
        AddLinks();
        Lines = [.. market.Lines.OrderBy(line => line.Id, StringComparer.Ordinal).ThenBy(line => line.T).Select(Add)];
        AddLineLimits();
        FlowColumnCount = Columns.Count;
        Regions = new FlowBasedRegions(market, nodeOf, Columns, Rows);
        AddNetPositionLimits();
        Storage = [.. market.Storage.OrderBy(order => order.Id, StringComparer.Ordinal).SelectMany(Add)];
        FirstCoarse = Columns.Count;
        foreach (var curve in coarse)
        {
            Term[] nodes = [new(curve.Node, -curve.Span.Length), .. curve.Span.Select(node => new Term(node, 1))];
            Columns.Add(new(0, Math.Min(0, curve.TotalMw), Math.Max(0, curve.TotalMw), nodes));
        }
    }

    public List<NetworkColumn> Columns { get; } = [];

    /// <summary>All but the flow-based constraints, of which a program takes only those that it needs.</summary>
    public List<NetworkRow> Rows { get; } = [];

    /// <summary>They are the first columns.</summary>
    public Link[] Links { get; }

    public LineColumns[] Lines { get; }

    /// <summary>How many of the first columns are flows over links and lines.</summary>
    public int FlowColumnCount { get; }

    public FlowBasedRegions Regions { get; }

    /// <summary>By order, and then by period.</summary>
    public StorageColumns[] Storage { get; }

    /// <summary>The last columns carry the coarse curves.</summary>
    public int FirstCoarse { get; }

    public int ColumnCount => Columns.Count;

    /// <summary>With plain capacities alone, prices held within their limits explain the same flows.</summary>
    public bool CanNeedClipping =>
        Rows.Count > 0 || FirstCoarse < ColumnCount || Lines.Any(line => line.Line.Loss + line.Line.Tariff > 0);

    /// <summary>Whether each column is a free, lossless and finite flow from its first node to its second.</summary>
    public bool IsPlain => !CanNeedClipping && Columns.TrueForAll(column => double.IsFinite(column.High));

    /// <summary>Gives the first of its columns.</summary>
    /// <param name="orderRow">The row of a node in which orders trade, where that is not its balance.</param>
    public int AddTo(LinearProgram program, Func<int, int>? orderRow = null, bool withRamps = true)
    {
        var first = program.ColumnCount;
        foreach (var (index, (cost, low, high, nodes)) in Columns.Index())
        {
            var isOrder = index >= FirstCoarse && orderRow is not null;
            var terms = isOrder ? Array.ConvertAll(nodes, term => term with { Index = orderRow!(term.Index) }) : nodes;
            program.AddColumn(cost, low, high, terms);
        }

        foreach (var row in Rows.Where(row => withRamps || row.RampInto == 0))
        {
            row.AddTo(program, first);
        }

        return first;
    }

    private static IEnumerable<Term> Negated(IEnumerable<Term> terms) =>
        terms.Select(term => term with { Value = -term.Value });

    private static double? Least(double? a, double? b) => a is null || b < a ? b : a;

    private void AddLinks()
    {
        var columns = new Dictionary<(string From, string To, int T), int>();
        foreach (var (from, to, t, capacity, _, _) in Links)
        {
            columns[(from, to, t)] = Columns.Count;
            Columns.Add(new(0, 0, capacity, [new(nodeOf(from, t), -1), new(nodeOf(to, t), 1)]));
        }

        IEnumerable<Term> Sent(string from, string to, int t) =>
            columns.TryGetValue((from, to, t), out var column) ? [new(column, 1)] : [];

        // A ramp binds the border's net flow, or flows both ways would get round it.
        foreach (var link in Links)
        {
            var reverse = columns.TryGetValue((link.To, link.From, link.T), out var column) ? Links[column] : null;
            if (reverse is null || string.CompareOrdinal(link.From, link.To) < 0)
            {
                var up = Least(link.RampUp, reverse?.RampDown);
                var down = Least(link.RampDown, reverse?.RampUp);
                AddRamp(
                    new FlowRange(null, null, up, down),
                    link.T,
                    t => Sent(link.From, link.To, t).Concat(Negated(Sent(link.To, link.From, t))),
                    $"{link.From}>{link.To}",
                    "market.atc");
            }
        }
    }

    private LineColumns Add(Line line)
    {
        var from = nodeOf(line.From, line.T);
        var to = nodeOf(line.To, line.T);
        int Way(int sender, int receiver, double? along, double? against)
        {
            var forced = Math.Max(0, -against ?? 0);
            var most = Math.Max(0, along ?? Infinity);
            Columns.Add(new(line.Tariff, forced, most, [new(sender, -1), new(receiver, 1 - line.Loss)]));
            return Columns.Count - 1;
        }

        var (forward, back, _, _, _) = line.Range;
        return new(line, Way(from, to, forward, back), Way(to, from, back, forward), from, to);
    }

    private List<StorageColumns> Add(StorageOrder order)
    {
        var all = new List<StorageColumns>();
        foreach (var t in market.Periods)
        {
            var node = nodeOf(order.Zone, t);
            var own = new StorageColumns(order, t, node, Columns.Count, Columns.Count + 1, Columns.Count + 2);
            var leastGain = t == market.Periods[^1] ? 0 : -order.InitialCharge;
            Columns.Add(new(0, 0, order.MaxPower, [new(node, -1)]));
            Columns.Add(new(order.Cost, 0, order.MaxPower, [new(node, 1)]));
            Columns.Add(new(0, leastGain, order.Capacity - order.InitialCharge, []));

            Term[] balance =
            [
                new(own.Charging, market.Hours * order.Efficiency),
                new(own.Discharging, -market.Hours / order.Efficiency),
                new(own.Gained, -1),
                .. all.TakeLast(1).Select(before => new Term(before.Gained, 1)),
            ];
            Term[] power = [new(own.Charging, 1), new(own.Discharging, 1)];
            AddRow(0, 0, balance, ("the charge of", order.Id, t), "market.storage_orders");
            AddRow(null, order.MaxPower, power, ("the power of", order.Id, t), "market.storage_orders");
            all.Add(own);
        }

        return all;
    }

    private void AddLineLimits()
    {
        var byName = Lines.ToDictionary(line => (line.Line.Id, line.Line.T));
        IEnumerable<Term> Flow(string id, int t, double sign) =>
            byName.TryGetValue((id, t), out var line) ? [new(line.Forward, sign), new(line.Back, -sign)] : [];

        foreach (var line in Lines.Select(columns => columns.Line))
        {
            AddRamp(line.Range, line.T, t => Flow(line.Id, t, 1), line.Id, line.Path);
        }

        foreach (var set in market.LineSets.OrderBy(set => set.Id, StringComparer.Ordinal).ThenBy(set => set.T))
        {
            IEnumerable<Term> Sum(int t) => set.Members.SelectMany(member => Flow(member.Line, t, member.Sign));

            AddRow(-set.Range.Back, set.Range.Forward, Sum(set.T), ("the capacity of", set.Id, set.T), set.Path);
            AddRamp(set.Range, set.T, Sum, set.Id, set.Path);
        }
    }

    private void AddRamp(FlowRange range, int t, Func<int, IEnumerable<Term>> flowIn, string id, string path)
    {
        var name = ("the ramp of", id, t);
        if (periodIndex[t] is > 0 and var index)
        {
            var change = flowIn(t).Concat(Negated(flowIn(market.Periods[index - 1])));
            AddRow(-range.RampDown, range.RampUp, change, name, path, rampInto: index);
        }
        else
        {
            AddRow(range.Previous - range.RampDown, range.Previous + range.RampUp, flowIn(t), name, path);
        }
    }

    private void AddNetPositionLimits()
    {
        if (market.NetPositionLimits.Count == 0)
        {
            return;
        }

        var exports = Columns
            .SelectMany((column, index) => column.Nodes.Select(node => (Node: node, Column: index)))
            .ToLookup(each => each.Node.Index, each => new Term(each.Column, -each.Node.Value));
        foreach (var (zone, t, maxExport, maxImport, path) in
            market.NetPositionLimits.OrderBy(limit => nodeOf(limit.Zone, limit.T)))
        {
            AddRow(-maxImport, maxExport, exports[nodeOf(zone, t)], ("the net position limit of", zone, t), path);
        }
    }

    private void AddRow(
        double? low,
        double? high,
        IEnumerable<Term> terms,
        (string Kind, string Id, int T) name,
        string path,
        int rampInto = 0)
    {
        if ((low ?? high) is not null)
        {
            string Name() => $"{name.Kind} {UserText.Quote(name.Id)} in period {name.T}";
            Rows.Add(new(low ?? -Infinity, high ?? Infinity, [.. terms], Name, path) { RampInto = rampInto });
        }
    }
}
