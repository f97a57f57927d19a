using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.OrderBooks.Tests;

public sealed class OrderingTests
{
    private const string Untouched = "2@50 2@90";

    private readonly Desk desk = new() { Receipt = new(Noon.AddHours(1)) };

    private int Held => desk.State.Feed.HeldCount;

    [Fact]
    public void An_update_that_overtook_a_restart_counts_as_its_own()
    {
        Send(Snapshot(0, 0), Offer(1, 61, 60), Snapshot(0, 60, cheap: false));

        Assert.Equal(("1@60 3@90", 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void So_does_one_whose_number_the_book_had_passed()
    {
        Send(Snapshot(0, 0), Offer(1, 1, 40), Offer(2, 62, 70), Offer(1, 61, 60), Snapshot(0, 60, cheap: false));

        Assert.Equal(("1@60 1@70 2@90", 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void So_does_one_that_is_dated_just_after_the_last_snapshot()
    {
        Send(Snapshot(500, 0), Offer(1, 3, 60), Snapshot(0, 2, cheap: false));

        Assert.Equal("1@60 3@90", desk.Buys("a"));
    }

    [Fact]
    public void More_overtakers_than_a_book_remembers_leave_a_gap()
    {
        Send(Snapshot(0, 0));
        Send([.. Enumerable.Range(1, OrderBookLimits.MaxRecentUpdates + 5).Select(number => Heartbeat(number, 61))]);

        Send(Snapshot(0, 60));

        Assert.Equal((0, 1), (desk.State.Snapshot!.Sequence, Held));
    }

    [Fact]
    public void A_number_that_is_used_again_is_a_gap_until_a_snapshot_comes()
    {
        Send(Snapshot(0, 0), Offer(1, 1, 40), Offer(1, 61, 60), Offer(2, 62, 70));
        Assert.Equal(1, Held);

        Send(Snapshot(2, 63));
        Assert.Equal((Untouched, 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void An_update_is_applied_though_its_time_fell_and_its_repeat_is_no_gap()
    {
        Send(Snapshot(0, 0), Offer(1, 1.002, 60), Removal(2, 1.001), Offer(1, 1.002, 60));

        Assert.Equal(("1@60 3@90", 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void An_update_dated_just_after_the_snapshot_that_holds_it_is_no_gap()
    {
        Send(Snapshot(5, 0));

        Assert.Equal(("superseded", 0), (desk.Send(Removal(5, 0.001)).SkipReason, Held));
    }

    [Fact]
    public void What_is_dated_before_the_last_snapshot_is_old()
    {
        Send(Snapshot(0, 60), Removal(1, 30), Snapshot(9, 30, cheap: false));

        Assert.Equal((Untouched, 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void A_snapshot_mends_a_gap_whatever_the_date_of_the_held_update()
    {
        Send(Snapshot(0, 0), Removal(2, 240), Snapshot(3, 10));

        Assert.Equal(0, Held);
    }

    [Fact]
    public void A_snapshot_of_the_present_replaces_a_book_of_the_future()
    {
        desk.Receipt = new(Noon);

        Send(Snapshot(1, 240), Snapshot(2, -1, cheap: false));

        Assert.Equal("4@90", desk.Buys("a"));
    }

    [Fact]
    public void An_update_dated_in_the_future_does_not_count_for_a_restart()
    {
        desk.Receipt = new(Noon);

        Send(Snapshot(0, -9), Removal(1, 240), Snapshot(0, -1));

        Assert.Equal((Untouched, 0), (desk.Buys("a"), Held));
    }

    [Fact]
    public void With_sessions_no_time_counts()
    {
        Send(Snapshot(3, 10, session: 1), Offer(4, 1, 60, session: 1), Removal(5, 2, session: 1));
        Assert.Equal("superseded", desk.Send(Snapshot(4, 30, session: 1)).SkipReason);
        Assert.Equal("no-snapshot-yet", desk.Send(Offer(1, 0, 70, session: 2)).SkipReason);
        Assert.Equal("1@60 3@90", desk.Buys("a"));

        Send(Snapshot(0, 5, session: 2), Removal(2, 99, session: 1), Snapshot(9, 99, session: 1));

        Assert.Equal(("2@50 1@70 1@90", 2), (desk.Buys("a"), desk.Buckets.Session));
    }

    [Fact]
    public void A_stream_of_an_earlier_release_keeps_its_rules()
    {
        desk.Receipt = desk.Receipt with { KnowsSessions = false };
        Send(Snapshot(0, 0, session: 1), Offer(1, 61, 60, session: 2));

        Assert.Equal("superseded", desk.Send(Snapshot(0, 60, session: 2)).SkipReason);
        Assert.Equal("superseded", desk.Send(Removal(2, 60.999, session: 2)).SkipReason);
        Assert.Equal(("2@50 1@60 1@90", null), (desk.Buys("a"), desk.Buckets.Session));
    }

    private void Send(params string[] messages) => Array.ForEach(messages, message => desk.Send(message));
}
