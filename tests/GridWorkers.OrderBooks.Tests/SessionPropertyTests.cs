namespace GridWorkers.OrderBooks.Tests;

/// <summary>The manual's promise: a book ends as its publisher's last session left it, or is not live.</summary>
public sealed class SessionPropertyTests
{
    private const int FeedsInSeed = 40;

    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(5);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 5 * TestScale.Factor)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void With_losses_a_book_is_right_or_has_a_gap(int seed)
    {
        var gaps = 0;
        foreach (var feed in Feeds(seed, lossRate: 0.2))
        {
            var desk = After(feed.Shuffled());
            desk.Receipt = desk.Receipt with { At = desk.Receipt.At + MaxGap };
            if (desk.State.Feed.HeldSince is null)
            {
                AssertRight(feed, desk);
            }
            else
            {
                Assert.True(desk.State.Snapshot is null || desk.Buckets.Stale == true);
                gaps++;
            }
        }

        Assert.InRange(gaps, 1, FeedsInSeed - 1);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Without_losses_a_book_is_right_and_live(int seed) =>
        Assert.All(Feeds(seed, lossRate: 0), feed => AssertRight(feed, After(feed.Shuffled())));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Without_sessions_a_book_is_right_though_its_updates_overtake_every_snapshot(int seed) =>
        Assert.All(Feeds(seed, lossRate: 0, hasSessions: false), feed =>
        {
            // Each queue keeps its own order, and the snapshots come up to four messages late.
            var arrivals = feed.Arrivals.Index()
                .OrderBy(each => each.Index + (each.Item.Contains("snapshotTime") ? 4.5 : 0))
                .Select(each => each.Item);

            AssertRight(feed, After([.. arrivals]));
        });

    private static IEnumerable<UnreliableFeed> Feeds(int seed, double lossRate, bool hasSessions = true) =>
        Enumerable.Range(seed * FeedsInSeed, FeedsInSeed)
            .Select(each => new UnreliableFeed(each, lossRate, hasSessions));

    private static Desk After(string[] messages)
    {
        var desk = new Desk { Receipt = new(QuarterHour.Noon) { MaxGap = MaxGap } };
        Array.ForEach(messages, message => desk.Send(message));
        return desk;
    }

    private static void AssertRight(UnreliableFeed feed, Desk desk)
    {
        var truth = After([feed.Truth]);
        Assert.Equal(truth.Orders(), desk.Orders());
        Assert.Equal(truth.Buckets.Sequence, desk.Buckets.Sequence);
        Assert.Equal((0, null), (desk.State.Feed.HeldCount, desk.Buckets.Stale));
    }
}
