using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Tests;

/// <summary>One quarter hour, with sell orders of 2 MW at 50 and 10 MW at 90. Assets a and b want 4 MW.</summary>
public sealed class TradingTests
{
    private const string Book = "'exchange': 'EPEX', 'deliveryArea': 'TTG'";
    private const string Row = "'deliveryStartTime': '2025-08-04T14:00:00Z', 'type': 'QuarterHour'";
    private const string Free = "2@50 2@90";

    private readonly Desk desk = new() { Receipt = new(DateTimeOffset.Parse("2025-08-04T12:01:00Z", null)) };

    [Fact]
    public void An_asset_sees_the_book_less_the_claims_of_others()
    {
        desk.Send(Snapshot());
        var first = desk.Send(Position("a", 1, 2, "'maxBuyPrice': 50,"));
        Assert.Equal(50, first.Position!.Lines[0].BuyPrice);
        Assert.Equal((Free, "4@90"), (desk.Buys("a"), desk.Buys("b")));

        var conflict = Assert.Single(desk.Send(Position("b", 1, 2, "'maxBuyPrice': 50,")).Skip!.Conflicts!);
        Assert.Equal((Side.Buy, 90, 0), (conflict.Side, conflict.Price, conflict.ShortfallMw));
        Assert.Equal(90, desk.Send(Position("b", 1, 2)).Position!.Lines[0].BuyPrice);

        desk.Send(Position("a", 2, 1));
        Assert.Equal(("1@50 3@90", "1@50 3@90"), (desk.Buys("a"), desk.Buys("b")));
        Assert.Equal(2, desk.Send(Position("a", 1, 1)).Skip!.CurrentVersion);
    }

    [Fact]
    public void An_increase_joins_the_back_and_a_decrease_comes_off_it()
    {
        desk.Send(Snapshot());
        desk.Send(Position("a", 1, 1));
        desk.Send(Position("b", 1, 1));
        Assert.Equal(70, desk.Send(Position("a", 2, 2)).Position!.Lines[0].BuyPrice);
        Assert.Equal(50, desk.Send(Position("a", 3, 1)).Position!.Lines[0].BuyPrice);
    }

    [Fact]
    public void A_limit_that_cannot_be_read_fails_a_new_position()
    {
        var findings = new Findings();
        Assert.Null(PositionDecoder.Decode(Json.Field(Position("a", 1, 2, "'maxBuyPrice': 'low',"), findings)));
        Assert.Equal(["invalid positions[0].maxBuyPrice"], findings.Places());
    }

    [Fact]
    public void The_update_that_closes_a_gap_announces_those_behind_it()
    {
        Assert.Equal("no-snapshot-yet", desk.Send(Update(3, "{'orderId': 3, 'price': 40, 'quantity': 1}")).SkipReason);
        desk.Send(Snapshot());
        Assert.Equal(1, desk.Send(Update(2, "{'orderId': 1, 'quantity': 0}")).Skip!.ExpectedSequence);
        var changed = Desk.EventOf(desk.Send(Update(1, "{'orderId': 'unknown', 'deleted': true}")));
        Assert.Equal((2, 3), (changed.Revision, changed.Sequence));
        Assert.Equal("1@40 3@90", changed.Assets[0].Periods[0].Buy.Text());
        Assert.Equal("superseded", desk.Send(Update(3, "")).SkipReason);
        Assert.Equal("no-change", desk.Send(Update(4, "{'orderId': 4, 'price': 99, 'quantity': 1}")).SkipReason);
    }

    [Fact]
    public void A_later_snapshot_may_start_the_numbers_again()
    {
        desk.Send(Snapshot(sequence: 500));
        desk.Send(Update(1, "{'orderId': 1, 'quantity': 0}", "12:00:30"));
        Assert.Equal(1, Desk.EventOf(desk.Send(Snapshot("2025-08-04T12:00:20"))).Sequence);
        Assert.Equal("4@90", desk.Buys("a"));
    }

    [Fact]
    public void A_full_book_holds_no_more_updates_and_says_so()
    {
        var state = desk.Send(Snapshot()).State;
        BookUpdate Numbered(int sequence) => new(state.Key, sequence, state.Snapshot!.Time, []);
        for (var sequence = 2; sequence < 10_002; sequence++)
        {
            state = state.Apply(Numbered(sequence), Receipt.None).State;
        }

        var refused = state.Apply(Numbered(10_002), Receipt.None);
        Assert.Equal((false, "sequence-gap"), (refused.Kept, refused.SkipReason));
        Assert.Equal("limit-exceeded", Assert.Single(refused.Warnings).Code);
        Assert.Equal(10_001, state.Apply(Numbered(1), Receipt.None).State.Snapshot!.Sequence);
    }

    [Fact]
    public void A_position_ends_once_its_delivery_has_passed_and_left_the_book()
    {
        desk.Receipt = Receipt.None;
        desk.Send(Position("a", 1, 2));
        Assert.Empty(desk.Send(Snapshot("2025-08-05T00:00:00")).State.EndedPositions);
        var later = Snapshot("2025-08-05T00:01:00").Replace("08-04T14", "08-05T14");
        Assert.Equal(["a"], desk.Send(later).State.EndedPositions);
    }

    [Fact]
    public void A_wrong_date_neither_freezes_a_book_nor_ends_its_positions()
    {
        desk.Send(Position("a", 1, 2));
        var simulated = desk.Send(Snapshot("2052-08-04T12:00:00").Replace("2025-08-04T14", "2052-08-04T14"));
        Assert.Equal("future-time", Assert.Single(simulated.Warnings).Code);
        Assert.Null(desk.Send(Snapshot()).SkipReason);
        Assert.Equal("4@90", desk.Buys("b"));
        Assert.Equal("future-time", desk.Send(Snapshot("2025-08-04T14:00:00")).Error?.Code);
        Assert.Equal("future-time", desk.Send(Update(1, "", "12:06:01")).Error?.Code);
        Assert.Equal("no-change", desk.Send(Update(1, "", "12:06:00")).SkipReason);
    }

    [Fact]
    public void A_backlog_drains_without_prices_and_is_followed_by_the_whole_book()
    {
        desk.Receipt = desk.Receipt with { MaxAge = TimeSpan.FromSeconds(30) };
        Assert.Equal("too-old", desk.Send(Snapshot()).SkipReason);
        Assert.Equal("too-old", desk.Send(Update(1, "{'orderId': 1, 'quantity': 0}")).SkipReason);
        Assert.True(desk.Buckets.Stale);
        Assert.Equal("stale", desk.Send(Position("a", 1, 2, "'maxBuyPrice': 99,")).SkipReason);

        var fresh = desk.Send(Update(2, "", "12:00:45"));
        Assert.Equal((null, null, 3), (fresh.SkipReason, fresh.Change, fresh.State.Revision));
        Assert.Equal((null, "4@90"), (desk.Buckets.Stale, desk.Buys("a")));
    }

    [Fact]
    public void A_crossed_period_is_marked()
    {
        desk.Send(Snapshot());
        var update = Update(1, "{'orderId': 1, 'price': 51, 'quantity': 1}").Replace("sellOrders", "buyOrders");
        Assert.True(Desk.EventOf(desk.Send(update)).Assets[0].Periods[0].Crossed);
    }

    private static string Snapshot(string time = "2025-08-04T12:00:00", int sequence = 0) =>
        $$"""
        { {{Book}}, 'snapshotTime': '{{time}}Z', 'sequence': {{sequence}},
          'assets': [{'assetId': 'a', 'approach': 'vwap', 'maxPowerMw': 4, 'bucketSizeMw': 1},
                     {'assetId': 'b', 'approach': 'vwap', 'maxPowerMw': 4, 'bucketSizeMw': 1}],
          'orderbook': [{ {{Row}}, 'sellOrders': [{'orderId': 1, 'price': 50, 'quantity': 2},
                                                  {'orderId': 2, 'price': 90, 'quantity': 10}]}]}
        """;

    private static string Update(int sequence, string orders, string time = "12:00:01") =>
        $$"""
        { {{Book}}, 'updateTime': '2025-08-04T{{time}}Z', 'sequence': {{sequence}},
          'changes': [{ {{Row}}, 'sellOrders': [{{orders}}]}]}
        """;

    private static string Position(string asset, int version, int mw, string limit = "") =>
        $$"""
        { {{Book}}, 'positionId': '{{asset}}', 'assetId': '{{asset}}', 'version': {{version}},
          'positions': [{ {{limit}} 'deliveryStart': '2025-08-04T14:00:00Z', 'volumeBoughtMw': {{mw}} }]}
        """;
}
