using GridWorkers.Contracts.Clearing;

namespace GridWorkers.Clearing.Tests;

/// <summary>What a generated market has beside a few steps, blocks and complex orders.</summary>
public enum Feature
{
    /// <summary>More blocks and complex orders on one side than the other side takes at a good price.</summary>
    Crowding,
    PartialBlocks,
    Families,
    ComplexOrders,
    Slopes,
    Ramps,
    FlowBased,
    BadScaling,
    Loops,
    CoarseOrders,
    Lines,
    Hybrid,

    /// <summary>Blocks that are repeated at the same or a near price.</summary>
    Twins,
    Storage,
}

/// <summary>Seeded markets of a few orders. Round numbers make ties, and narrow limits make clipped prices.</summary>
internal sealed class SmallMarkets
{
    private readonly Random random;
    private readonly Feature feature;
    private readonly string[] zones;
    private readonly int[] periods;

    // The sign of the side that is crowded, or 0.
    private readonly int crowd;

    private SmallMarkets(Feature feature, int seed)
    {
        this.feature = feature;
        random = new Random((seed * 100) + (int)feature);
        var isCrowded = feature is Feature.Crowding or Feature.Twins || (feature != Feature.BadScaling && OneIn(2));
        crowd = isCrowded ? Pick(-1, 1) : 0;
        var zoneCount = feature switch
        {
            Feature.Crowding => 1,
            Feature.FlowBased or Feature.Hybrid => 3,
            Feature.Ramps or Feature.Lines => 2,
            Feature.BadScaling => Pick(1, 2, 3),
            _ => Pick(1, 1, 2),
        };
        var periodCount = feature switch
        {
            Feature.Ramps or Feature.Loops or Feature.CoarseOrders or Feature.Storage => Pick(2, 2, 3),
            _ => zoneCount == 3 ? 1 : Pick(1, 2),
        };
        zones = [.. "ABC".Take(zoneCount).Select(letter => $"{letter}")];
        periods = [.. Enumerable.Range(1, periodCount)];
    }

    public static Market Of(Feature feature, int seed) => new SmallMarkets(feature, seed).Build();

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private bool OneIn(int count) => random.Next(count) == 0;

    private double Price() => feature switch
    {
        Feature.BadScaling => Pick(-500, -499.99, 0, 50, 50.01, 1000, 3999.99, 4000),
        Feature.Lines => 10 * random.Next(-8, 6),
        Feature.Storage => 10 * random.Next(-3, 11),
        Feature.Slopes => 400 * random.Next(0, 11),
        _ => 10 * random.Next(0, 11),
    };

    /// <summary>A price at which an order of this side is likely to be in the money.</summary>
    private double Keen(int sign) => sign > 0 ? Math.Min(Price(), Price()) : Math.Max(Price(), Price());

    private int Side() => crowd == 0 || OneIn(8) ? Pick(-1, 1) : crowd;

    private double Power() =>
        feature == Feature.BadScaling ? Pick(0.001, 0.01, 1, 20, 49_999.999, 50_000) : 5 * random.Next(1, 5);

    private double? Maybe(params double[] choices) => OneIn(2) ? null : Pick(choices);

    private List<T> Some<T>(int least, int most, Func<int, T> make) =>
        [.. Enumerable.Range(0, random.Next(least, most + 1)).Select(make)];

    private Market Build()
    {
        var options = new ClearingOptions
        {
            RelativeGap = 0,
            FixedTermInWelfare = OneIn(2),
            ExclusiveRatios = feature == Feature.Loops && OneIn(2),
        };
        if (feature is not (Feature.BadScaling or Feature.Slopes) && !OneIn(4))
        {
            options.PriceMin = feature is Feature.Lines or Feature.Storage ? -100 : 0;
            options.PriceMax = 100;
        }

        var steps = zones.SelectMany(zone => periods.SelectMany(t => Steps(zone, t)));
        var market = new Market
        {
            Options = options,
            Periods = periods,
            Zones = zones,
            Steps = [.. steps, .. feature == Feature.CoarseOrders ? Some(1, 3, k => Curve($"h{k}", 0)) : []],
            Slopes = feature == Feature.Slopes || OneIn(6) ? Some(1, 2, Slope) : [],
            Blocks = Blocks(),
            ComplexOrders = feature is Feature.ComplexOrders or Feature.BadScaling
                ? Some(1, 3, Complex)
                : Some(0, 1, Complex),
            Storage = feature == Feature.Storage ? [Storage()] : [],
        };
        return WithNetwork(market with
        {
            Slopes = [.. market.Slopes.Select(slope =>
                slope with { P1 = Math.Clamp(slope.P1, options.PriceMin, options.PriceMax) })],
        });
    }

    private List<CurveOrder> Steps(string zone, int t)
    {
        CurveOrder Step(int k, double price, double q) => Markets.Step($"s{zone}{t}{k}", zone, t, price, q);
        if (crowd == 0 && feature is Feature.Ramps or Feature.FlowBased or Feature.Hybrid)
        {
            // A has power to spare and the others lack it, so the network binds.
            var sign = zone == "A" ? 1 : -1;
            return Some(0, 3, k => Step(k, Keen(sign), sign * Power()));
        }

        return crowd == 0 || (zones.Length > 1 && OneIn(2))
            ? Some(1, 3, k => Step(k, Price(), Pick(-1, 1) * Power()))
            : [Step(0, Keen(-crowd), -crowd * (Power() + 10)), Step(1, Keen(crowd), -crowd * Power())];
    }

    private StorageOrder Storage() => new("battery", Pick(zones), Power(), Capacity: Pick(5, 20))
    {
        Efficiency = Pick(0.8, 1),
        InitialCharge = Pick(0, 5),
        Cost = Pick(0, 10),
    };

    private CurveOrder Slope(int k)
    {
        var slope = Curve($"p{k}", feature == Feature.Slopes ? Pick(400, 1600, 4000) : Pick(10, 40, 100));
        return OneIn(2) ? slope with { Q = slope.Q / 20 } : slope;
    }

    private CurveOrder Curve(string id, double rise)
    {
        var length = feature == Feature.CoarseOrders ? random.Next(2, periods.Length + 1) : 1;
        var sign = Pick(-1, 1);
        var price = Price();
        var t = random.Next(1, periods.Length - length + 2);
        return new(id, Pick(zones), t, price, price + (sign * rise), sign * Power()) { Length = length };
    }

    private List<Block> Blocks()
    {
        var many = feature is Feature.Crowding or Feature.PartialBlocks or Feature.Families;
        var blocks = many ? Some(2, 4, Block) : Some(0, 2, Block);
        if (feature == Feature.Twins)
        {
            var first = Block(blocks.Count) with { Mar = Pick(0.5, 1, 1) };
            blocks.AddRange(Some(2, 4, k => first with { Id = $"t{k}", Price = first.Price + Pick(0, 0, 5, -5) }));
        }

        if (feature == Feature.Loops)
        {
            var mar = Pick(0, 0.5, 1);
            blocks.Add(new("charge", Pick(zones), BlockType.Loop, "battery", Price(), mar, [(1, -Power())]));
            blocks.Add(new("release", Pick(zones), BlockType.Loop, "battery", Price(), mar, [(2, Power())]));
        }

        return blocks;
    }

    private Block Block(int k)
    {
        var type = feature switch
        {
            Feature.Families when k > 0 => Pick(BlockType.Linked, BlockType.Linked, BlockType.Normal),
            Feature.Families or Feature.Crowding => BlockType.Normal,
            Feature.Loops => BlockType.Exclusive,
            _ => Pick(BlockType.Normal, BlockType.Normal, BlockType.Exclusive, BlockType.Flexible),
        };
        var code = type == BlockType.Linked ? $"b{random.Next(k)}" : "group";
        var mar = type == BlockType.Flexible ? 1 : Pick(0, 0.2, 0.5, 1, 1);
        var sign = Side();
        var sure = Pick(periods);
        var profile = periods.Where(t => t == sure || !OneIn(3)).Select(t => (t, sign * Power()));
        return new($"b{k}", Pick(zones), type, code, Keen(sign), mar, [.. profile]);
    }

    private ComplexOrder Complex(int k)
    {
        var sign = Side();
        var usual = sign > 0 ? Condition.Mic : Condition.Mp;
        var condition = OneIn(4) ? Condition.LoadGradient : usual;
        var zone = Pick(zones);
        var scalable = OneIn(2);
        var steps = periods.SelectMany(t => Some(
            1, Pick(1, 2), s => Markets.Step($"c{k}-{t}-{s}", zone, t, Keen(sign), sign * Power()))).ToList();
        return new($"c{k}", scalable, condition, steps)
        {
            FixedTerm = Pick(0, 0, 100, 200),
            VariableTerm = scalable ? 0 : Price(),
            Gradient = Maybe(5, 10),
            MinimumPower = periods.Where(_ => scalable && OneIn(3)).ToDictionary(
                t => t, t => Math.Min(Power(), steps.Where(step => step.T == t).Sum(step => Math.Abs(step.Q)))),
        };
    }

    private Market WithNetwork(Market market)
    {
        if (feature == Feature.Hybrid)
        {
            return market with
            {
                Network = NetworkModel.Hybrid,
                Regions = new Dictionary<string, string> { ["A"] = "core", ["B"] = "core" },
                FlowLimits = Some(1, 2, k => Limit($"n{k}", zones[..2])),
                Allocations = Some(0, 1, _ => new LongTermAllocation("A", "B", 1, Power())),
                Lines = [new("cable", "B", "C", 1, new(Power(), Power()), Pick(0, 0.2), Pick(0, 10))],
                NetPositionLimits = Some(0, 1, _ => new NetPositionLimit(Pick(zones), 1, Maybe(0, 5), Maybe(0, 5))),
            };
        }

        if (zones.Length == 3)
        {
            return market with { Network = NetworkModel.Fbmc, FlowLimits = Some(1, 2, k => Limit($"n{k}", zones)) };
        }

        if (feature == Feature.Lines)
        {
            var lines = Some(1, 2, Line);
            List<(string, double)> members = [.. lines.Select(line => (line[0].Id, Pick(1.0, 1, -1)))];
            return market with
            {
                Lines = [.. lines.SelectMany(line => line)],
                LineSets = OneIn(3) ? [.. periods.Select(t => new LineSet("set", t, Range(t), members))] : [],
            };
        }

        double? Ramp() => feature == Feature.Ramps ? Maybe(0, 5, 10) : null;
        var links = zones.SelectMany(from => zones.Where(to => to != from)
            .SelectMany(to => periods.Select(t => new Link(from, to, t, Power(), Ramp(), Ramp()))));
        return market with { Links = [.. links] };
    }

    private List<Line> Line(int k)
    {
        var loss = Pick(0, 0.1, 0.2, 0.5);
        var tariff = Pick(0, 0, 10);
        return [.. periods.Select(t => new Line($"l{k}", "A", "B", t, Range(t), loss, tariff))];
    }

    private FlowRange Range(int t)
    {
        var range = new FlowRange(Power(), OneIn(10) ? -5 : Power());
        var previous = t == 1 ? Maybe(0, 5) : null;
        return OneIn(3) ? range with { RampUp = Maybe(0, 5), RampDown = Maybe(0, 5), Previous = previous } : range;
    }

    private FlowLimit Limit(string id, string[] region) => new(
        id, 1, Power() / 5, Maybe(-1, -4), region.ToDictionary(zone => zone, _ => Pick(-0.4, -0.2, 0, 0.2, 0.5)));
}
