using GridWorkers.Clearing.Input;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing;

/// <summary>Reads a <c>clearing-request</c>, and reports all that is wrong with it.</summary>
public static class MarketDecoder
{
    /// <summary>Null after errors.</summary>
    public static Market? Decode(JsonField message)
    {
        message.IsObjectOf("type", "requestId", "options", "market");
        var options = OptionsDecoder.Decode(message["options"]);
        return PackedJson.Read(message["market"], market => market.IsObjectOfOnly(MarketTables.Names) ? Decode(market, options) : null);
    }

    private static Market? Decode(JsonField market, ClearingOptions options)
    {
        if (Places.Read(market) is not { } places)
        {
            return null;
        }

        var steps = CurveTables.Steps(market["step_orders"], places, options);
        var slopes = CurveTables.Slopes(market["piecewise_linear_orders"], places, options);
        var blocks = BlockTable.Read(market["block_orders"], places);
        List<ComplexOrder> complex =
        [
            .. ComplexTables.Read(market, places, scalable: false), .. ComplexTables.Read(market, places, scalable: true),
        ];
        var (network, links, limits) = NetworkTables.Read(market, places, options.Network);
        var zones = places.Zones();
        if (zones.Count > ClearingLimits.MaxZones || (long)zones.Count * places.Periods.Count > ClearingLimits.MaxZonePeriods)
        {
            market.Error(
                ErrorCodes.LimitExceeded,
                $"The market has {zones.Count} zones; the limits are {ClearingLimits.MaxZones}, "
                + $"and {ClearingLimits.MaxZonePeriods} zones × periods.");
        }

        return market.Findings.HasErrors ? null : new Market
        {
            Options = options,
            Periods = places.Periods,
            Zones = zones,
            Steps = steps,
            Slopes = slopes,
            Blocks = blocks,
            ComplexOrders = complex,
            Network = network,
            Links = links,
            FlowLimits = limits,
        };
    }
}
