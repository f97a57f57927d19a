using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Tests;

public sealed class ScannerTests
{
    [Fact]
    public void The_quick_reader_gives_the_orders_of_the_slow_one() =>
        Assert.All(Enumerable.Range(0, 300 * TestScale.Factor), seed =>
        {
            var random = new Random(seed);
            string Digits(int count) => string.Concat(random.GetItems("0123456789".AsSpan(), count));
            string Decimals() => random.Next(3) == 0 ? "" : $".{Digits(random.Next(1, 9))}";
            string Number() => $"{random.Next((int)Math.Pow(10, random.Next(7)))}{Decimals()}";
            string Time() =>
                $"2025-08-0{random.Next(4, 6)}T{random.Next(25):00}:{random.Next(61):00}:{random.Next(61):00}"
                + Decimals() + (random.Next(5) == 0 ? "+02:00" : "Z");
            var orders = Enumerable.Range(0, 12)
                .Select(_ => $"{{'price':{(random.Next(3) == 0 ? "-" : "")}{Number()},'quantity':{Number()},"
                    + $"'timestamp':'{Time()}'}}");
            var side = string.Join(',', orders);

            // Only the slow reader knows other spellings.
            Assert.Equal(Read(side.Replace("price", "Price")), Read(side));
        });

    private static Order[]? Read(string side)
    {
        var message = Json.Field(
            "{'exchange':'E','deliveryArea':'A','snapshotTime':'2025-08-06T12:00:00Z',"
            + "'assets':[{'assetId':'a','approach':'max','maxPowerMw':1,'bucketSizeMw':1}],"
            + $"'orderbook':[{{'deliveryStartTime':'2025-08-07T12:00:00Z','type':'Hour','sellOrders':[{side}]}}]}}",
            new Findings());
        return SnapshotDecoder.Decode(message)!.Products[0].SellOrders.ToArray();
    }
}
