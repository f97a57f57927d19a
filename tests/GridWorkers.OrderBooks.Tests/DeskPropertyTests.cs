using System.Text.Json;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.OrderBooks.Tests;

public sealed class DeskPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 10 * TestScale.Factor)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_arrival_order_of_a_feed_ends_in_the_book_of_its_last_snapshot(int seed)
    {
        var feed = new GeneratedDesk(seed);
        string[] messages = [.. Enumerable.Range(0, 200).Select(k => k % 70 == 0 ? feed.Snapshot() : feed.Update())];
        new Random(seed).Shuffle(messages);
        var shuffled = new Desk();
        Array.ForEach(messages, message => shuffled.Send(message));
        var whole = new Desk();
        whole.Send(feed.Snapshot());

        Assert.Equal(0, shuffled.State.Feed.HeldCount);
        Assert.Equal(whole.Orders(), shuffled.Orders());
        Assert.Equal(Desk.Periods(whole.Buckets), Desk.Periods(shuffled.Buckets));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_subscriber_that_keeps_each_listed_period_has_the_whole_book(int seed)
    {
        var desk = new Desk();
        var kept = new Dictionary<string, string>();
        var steps = new GeneratedDesk(seed).Day(200).Select(desk.Send);
        foreach (var step in steps.Where(step => step.State.Snapshot is not null))
        {
            foreach (var (key, period) in step.SkipReason is null ? Desk.Periods(Desk.EventOf(step)) : [])
            {
                Assert.True(step.Change is null || kept.GetValueOrDefault(key) != period, "This did not change.");
                kept[key] = period;
            }

            Assert.Equal(Desk.Periods(desk.Buckets), kept);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_megawatt_is_ever_claimed_twice(int seed)
    {
        var desk = new Desk();
        foreach (var message in new GeneratedDesk(seed).Day(200))
        {
            var state = desk.Send(message).State;
            foreach (var product in state.Snapshot?.Products ?? [])
            {
                // What the positions get must together be exactly the best of the book.
                var fills = state.Positions.Keys.Select(state.Claimed(product).Buy.FillOf).ToList();
                var tenths = product.SellOrders.ToArray()
                    .SelectMany(order => Enumerable.Repeat(order.Price, (int)(order.PowerMw * 10)))
                    .Take((int)(fills.Sum(fill => fill.Wanted) / 100_000))
                    .ToList();
                Assert.Equal(tenths.Count / 10m, fills.Sum(fill => fill.Power) / 1e6m);
                Assert.Equal(tenths.Sum() / 10, fills.Sum(fill => (decimal)fill.Money) / 1e12m);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_optimizer_that_blocks_what_it_sees_sees_the_same_again(int seed)
    {
        var desk = new Desk();
        new GeneratedDesk(seed).Day(150).ForEach(message => desk.Send(message));
        desk.Send(Plan(1_000, []));
        var seen = desk.Buckets.Assets[0];
        var lines = seen.Periods.Where(period => period.Buy.Count > 0).Select(period => new PositionLine
        {
            DeliveryStart = period.DeliveryStart,
            VolumeBoughtMw = period.Buy[0].MaxVolumeMw,
            MaxBuyPrice = period.Buy[0].Price,
        }).ToList();

        Assert.NotEmpty(lines);
        foreach (var version in new[] { 1_001, 1_002 })
        {
            Assert.Null(desk.Send(Plan(version, lines)).SkipReason);
            Assert.Equal(JsonSerializer.Serialize(seen), JsonSerializer.Serialize(desk.Buckets.Assets[0]));
        }
    }

    private static string Plan(int version, List<PositionLine> lines) => JsonSerializer.Serialize(
        new PositionBlocked
        {
            Exchange = "EPEX",
            DeliveryArea = "DESK",
            PositionId = "a",
            AssetId = "a",
            Version = version,
            Positions = lines,
        },
        OrderBooksJson.Default.PositionBlocked);
}
