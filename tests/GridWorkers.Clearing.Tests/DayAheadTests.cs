using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Tests;

public sealed class DayAheadTests
{
    private static readonly Market TwoZones =
        Markets.Of(("A", 1, 10, 100), ("B", 1, 50, 100), ("B", 1, 90, -60)) with { Links = [new("A", "B", 1, 20)] };

    public static TheoryData<Feature> Features => new(Enum.GetValues<Feature>());

    [Theory]
    [MemberData(nameof(Features))]
    public void A_market_of_objects_clears_as_the_engine_clears_it(Feature feature) =>
        Assert.All(Enumerable.Range(0, 4 * TestScale.Factor), seed =>
        {
            var market = SmallMarkets.Of(feature, seed);
            var expected = ClearingEngine.Clear(market, new Findings())?.Result;

            var clearing = Clear(market);

            Assert.Equal(expected?.Welfare, expected is null && clearing.Errors.Any() ? null : clearing.Value.Welfare);
        });

    [Fact]
    public void A_market_with_every_kind_of_order_loses_nothing_on_its_way_through_a_request() =>
        Assert.All(Enumerable.Range(0, 20 * TestScale.Factor), seed =>
        {
            var market = Markets.Random(seed, everything: true);

            // The generator also gives scalable orders a variable term, which the engine never reads.
            var orders = market.ComplexOrders.Select(each => each.IsScalable ? each with { VariableTerm = 0 } : each);

            var request = DayAhead.ToRequest(market with { ComplexOrders = [.. orders] }).Value;

            var message = JsonSerializer.SerializeToElement(request, ClearingJson.Default.ClearingRequest);
            var decoded = MarketDecoder.Decode(JsonField.Root(message, new()))!;
            Assert.Equal(Text(market.Clear()), Text(decoded.Clear()));
        });

    [Fact]
    public void Every_error_names_the_member_of_the_market()
    {
        var market = TwoZones with
        {
            Options = new() { RelativeGap = double.NaN },
            Steps = [CurveOrder.Step("s", "C", 1, double.NaN, 1), new("slope", "A", 1, 10, 20, 1)],
            Blocks = [Markets.Block("b", 10, 5, mar: 2) with { Profile = [(1, 5), (7, 5)] }],
            ComplexOrders =
            [
                new("plain", IsScalable: false, Condition.Mic, []),
                new("scalable", IsScalable: true, Condition.Mic, [CurveOrder.Step("c", "A", 9, 1, 1)]),
            ],
            Links = [new("A", "B", 1, -20)],
        };

        Assert.Equal(
            [
                "invalid blocks[0].mar", "invalid links[0].capacity", "invalid options.relativeGap",
                "invalid steps[0].p0", "invalid steps[1].p1", "unknown-reference blocks[0].profile[1]",
                "unknown-reference complexOrders[1].steps[0].t", "unknown-reference steps[0].zone",
            ],
            Clear(market).Places());
    }

    [Fact]
    public void What_a_request_has_no_cell_for_is_an_error_and_is_not_dropped()
    {
        var least = new Dictionary<int, double> { [1] = 5 };
        var market = TwoZones with
        {
            ComplexOrders =
            [
                new("plain", IsScalable: false, Condition.Mic, []) { MinimumPower = least },
                new("scalable", IsScalable: true, Condition.Mic, []) { VariableTerm = 3 },
            ],
            Regions = new Dictionary<string, string> { ["C"] = "Core" },
        };

        Assert.Equal(
            [
                "invalid complexOrders[0].minimumPower", "invalid complexOrders[1].variableTerm",
                "unknown-reference regions.C",
            ],
            DayAhead.ToRequest(market).Places());
    }

    [Fact]
    public void The_value_of_a_bad_market_throws_its_errors()
    {
        var clearing = Clear(TwoZones with { Periods = [] });

        Assert.False(clearing.TryGetValue(out _));
        var exception = Assert.Throws<InvalidInputException>(() => clearing.Value);
        Assert.StartsWith("periods: A market needs", exception.Message);
    }

    [Fact]
    public void A_result_is_compared_with_the_published_prices()
    {
        var result = Clear(TwoZones with { PublishedPrices = [new("A", 1, 10), new("B", 1, 47)] }).Value;

        Assert.Equal(50, result.PriceOf("B", period: 1));
        Assert.Equal((1, 3), (result.Published!.Matched, result.Published.LargestDifference));
        Assert.Contains("The zones are A, B", Assert.Throws<ArgumentException>(() => result.PriceOf("C", 1)).Message);
    }

    [Fact]
    public void A_result_gives_a_border_request_only_with_its_own_market()
    {
        var result = Clear(TwoZones).Value;

        Assert.Equal(20, DayAhead.ToBorderRequest(TwoZones, result).Value.NetFlow!.Columns["L1"][0]);
        Assert.Equal(["invalid result"], DayAhead.ToBorderRequest(Markets.Of(("A", 1, 10, 1)), result).Places());
    }

    private static Checked<ClearingResult> Clear(Market market) =>
        DayAhead.Clear(market, stop: TestContext.Current.CancellationToken);

    private static string Text(ClearingResult result) =>
        JsonSerializer.Serialize(result, ClearingJson.Default.ClearingResult);
}
