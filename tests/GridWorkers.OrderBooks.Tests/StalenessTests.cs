using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.OrderBooks.Tests;

public sealed class StalenessTests
{
    private readonly Desk desk = new() { Receipt = new(Noon) { MaxGap = TimeSpan.FromSeconds(5) } };

    [Fact]
    public void A_lasting_gap_makes_a_book_stale_until_it_is_mended()
    {
        desk.Send(Snapshot(0, 0));
        desk.Send(Removal(2, 0));
        MoveClockTo(4.9);
        desk.Send(Removal(2, 0));
        Assert.Null(desk.Buckets.Stale);

        MoveClockTo(5);
        Assert.True(desk.Buckets.Stale);
        Assert.Equal("stale", desk.Send(Claim(1)).SkipReason);

        Assert.False(desk.Send(Heartbeat(1, 0)).IsStale);
        Assert.Null(desk.Send(Claim(1)).SkipReason);
    }

    [Fact]
    public void A_book_whose_date_turns_updates_away_is_stale_until_it_is_mended()
    {
        desk.Send(Snapshot(0, 240));
        Assert.Null(desk.Buckets.Stale);

        desk.Send(Removal(1, 0));
        Assert.True(desk.Buckets.Stale);
        Assert.Equal("stale", desk.Send(Claim(1)).SkipReason);

        Assert.False(desk.Send(Snapshot(1, 0)).IsStale);
    }

    [Fact]
    public void A_session_taken_from_a_fast_clock_is_a_clock_fault()
    {
        desk.Send(Snapshot(0, 240, session: Noon.AddSeconds(240).ToUnixTimeMilliseconds()));

        desk.Send(Snapshot(0, 0, session: Noon.ToUnixTimeMilliseconds()));

        Assert.True(desk.Buckets.Stale);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(7200)]
    public void A_late_message_of_a_feed_that_is_steadily_ahead_is_no_clock_fault(int secondsAhead)
    {
        desk.Send(Snapshot(5, secondsAhead));

        desk.Send(Removal(4, secondsAhead - 1));

        Assert.Null(desk.Buckets.Stale);
    }

    [Fact]
    public void A_revision_has_one_content()
    {
        desk.Receipt = desk.Receipt with { MaxAge = TimeSpan.FromSeconds(4) };
        desk.Send(Snapshot(0, -2));
        MoveClockTo(3);

        desk.Send(Removal(1, -2));
        var first = desk.Buckets.Revision;
        desk.Send(Offer(2, -2, 60));

        Assert.Equal((2, 3), (first, desk.Buckets.Revision));
    }

    [Fact]
    public void A_position_warns_of_an_unknown_asset_and_of_a_passed_end()
    {
        desk.Send(Snapshot(0, 0));

        Assert.Empty(desk.Send(Claim(1, expires: 1)).Warnings);
        Assert.Equal("assetId", Assert.Single(desk.Send(Claim(2, assetId: "A")).Warnings).Path);
        Assert.Equal("expired", Assert.Single(desk.Send(Claim(3, expires: 0)).Warnings).Code);
    }

    private void MoveClockTo(double seconds) => desk.Receipt = desk.Receipt with { At = Noon.AddSeconds(seconds) };
}
