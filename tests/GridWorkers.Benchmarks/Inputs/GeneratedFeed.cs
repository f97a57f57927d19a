using System.IO.Compression;
using System.Text;

namespace GridWorkers.Benchmarks.Inputs;

/// <summary>A seeded feed of one numbered book of 96 quarter hours, which knows how that book must stand.</summary>
internal sealed class GeneratedFeed
{
    private const int Periods = 96;
    private const string Assets = """[{"assetId":"a","approach":"vwap","maxPowerMw":5,"bucketSizeMw":1}]""";
    private static readonly DateTime Noon = new(2025, 8, 4, 12, 0, 0, DateTimeKind.Utc);
    private static readonly string[] SideNames = ["buyOrders", "sellOrders"];
    private static readonly double[] Sizes = [0.1, 0.2, 0.7, 1, 1.5, 2.3, 5, 25];

    private readonly Random random;
    private readonly int depth;

    /// <summary>The buy orders of each period, and then its sell orders.</summary>
    private readonly List<Order>[] sides;

    private int sequence, orders, version;

    public GeneratedFeed(int seed, int depth)
    {
        random = new(seed);
        this.depth = depth;
        Area = $"A{seed}";
        sides =
        [
            .. Enumerable.Range(0, 2 * Periods)
                .Select(side => Enumerable.Range(0, depth).Select(_ => NewOrder(side, spread: 15)).ToList()),
        ];
    }

    public string Area { get; }

    private DateTime Now => Noon.AddMilliseconds(10.0 * sequence);

    /// <param name="area">Another book to send it to.</param>
    public byte[] Snapshot(int number, string? area = null)
    {
        var rows = Enumerable.Range(0, Periods)
            .Select(period => Row(period, Side(2 * period, sides[2 * period]), Side(1, sides[(2 * period) + 1])));
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes($"[{string.Join(',', rows)}]"));
        }

        var book = Convert.ToBase64String(packed.ToArray());
        return Message(
            "orderbook-snapshot",
            number,
            area,
            $"\"sequence\":{sequence},\"snapshotTime\":\"{Now:O}\",\"assets\":{Assets},\"orderbook\":\"{book}\"");
    }

    /// <summary>Adds an order near the best price, or removes one of the best, so that most change a bucket.</summary>
    public byte[] Update(int number)
    {
        sequence++;
        var side = random.Next(sides.Length);
        var own = sides[side];
        var order = NewOrder(side, spread: 1);
        if (own.Count < depth + random.Next(-2, 3))
        {
            own.Add(order);
        }
        else
        {
            order = own.OrderBy(each => side % 2 == 0 ? -each.Price : each.Price).ElementAt(random.Next(3));
            own.Remove(order);
            order = order with { Mw = 0 };
        }

        var change = Row(side / 2, Side(side, [order]));
        var members = $"\"sequence\":{sequence},\"updateTime\":\"{Now:O}\",\"changes\":[{change}]";
        return Message("orderbook-update", number, null, members);
    }

    public byte[] Position(int number)
    {
        version++;
        return LastPosition(number, null);
    }

    public byte[] LastPosition(int number, string? area) => Message(
        "position-blocked",
        number,
        area,
        $"\"positionId\":\"p\",\"version\":{version},\"positions\":"
        + $$"""[{"deliveryStart":"{{Start(version % Periods):O}}","volumeBoughtMw":{{version % 4}}}]""");

    public byte[] Request(int number, string? area = null) => Message("buckets-request", number, area, null);

    private static DateTime Start(int period) => Noon.AddHours(12).AddMinutes(15 * period);

    private static string Row(int period, params string[] lists) =>
        $$"""{"deliveryStartTime":"{{Start(period):s}}Z","type":"QuarterHour",{{string.Join(',', lists)}}}""";

    private static string Side(int side, List<Order> list)
    {
        var each = list.Select(order =>
            $"{{\"orderId\":{order.Id},\"price\":{order.Price},\"quantity\":{order.Mw},"
            + $"\"timestamp\":\"{order.At:O}\"}}");
        return $"\"{SideNames[side % 2]}\":[{string.Join(',', each)}]";
    }

    private Order NewOrder(int side, double spread)
    {
        var distance = 0.5 - (spread * Math.Log(random.NextDouble()));
        var price = Math.Round(60 + (side % 2 == 0 ? -distance : distance), 2);
        return new(++orders, price, Sizes[random.Next(Sizes.Length)], Now);
    }

    private byte[] Message(string type, int number, string? area, string? members) => Encoding.UTF8.GetBytes(
        $"{{\"type\":\"{type}\",\"requestId\":\"{number}\",\"exchange\":\"EPEX\",\"deliveryArea\":\"{area ?? Area}\""
        + (members is null ? "}" : $",{members}}}"));

    private sealed record Order(int Id, double Price, double Mw, DateTime At);
}
