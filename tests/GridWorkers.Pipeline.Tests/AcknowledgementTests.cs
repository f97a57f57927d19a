using GridWorkers.Pipeline.Bus;
using Microsoft.Extensions.Time.Testing;

namespace GridWorkers.Pipeline.Tests;

public sealed class AcknowledgementTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Each_delivery_is_acknowledged_once_and_only_after_it_is_done(int seed)
    {
        var random = new Random(seed);
        var clock = new FakeTimeProvider();
        var acks = new Acknowledgements(clock);
        var deliveries = Enumerable.Range(1, 300).Select(tag => acks.Add((ulong)tag, 0)).ToList();
        var outstanding = deliveries.ToDictionary(each => each.Tag);

        foreach (var delivery in deliveries.OrderBy(each => each.Tag + (ulong)random.Next(20)))
        {
            delivery.MarkDone();
            clock.Advance(TimeSpan.FromMilliseconds(3));
            foreach (var (tag, multiple) in acks.TakeDue(all: false))
            {
                Assert.Contains(tag, outstanding);
                var covered = outstanding.Values.Where(each => multiple ? each.Tag <= tag : each.Tag == tag).ToList();
                Assert.All(covered, each => Assert.True(each.IsDone && outstanding.Remove(each.Tag)));
            }
        }

        Assert.Empty(outstanding);
    }

    [Fact]
    public void A_run_takes_one_acknowledgement_and_a_stuck_delivery_holds_the_next_only_briefly()
    {
        var clock = new FakeTimeProvider();
        var acks = new Acknowledgements(clock);
        var deliveries = Enumerable.Range(1, 5).Select(tag => acks.Add((ulong)tag, 7)).ToList();

        deliveries.FindAll(each => each.Tag != 4).ForEach(each => each.MarkDone());
        Assert.Equal([(3UL, true)], acks.TakeDue(all: false));

        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal([(5UL, false)], acks.TakeDue(all: false));
        Assert.Equal([7], acks.OlderThan(TimeSpan.FromSeconds(0.9)));
    }
}
