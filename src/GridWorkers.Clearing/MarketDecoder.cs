using System.ComponentModel;
using GridWorkers.Clearing.Input;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing;

/// <summary>Reads a <c>clearing-request</c>, and reports all that is wrong with it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class MarketDecoder
{
    /// <summary>Null after errors.</summary>
    public static Market? Decode(JsonField message)
    {
        message.IsObjectOf("type", "requestId", "options", "market");
        var options = OptionsDecoder.Decode(message["options"]);
        var decoded = PackedJson.Read(
            message["market"],
            market => market.IsObjectOfOnly(MarketTables.Names) ? Decode(market, options) : null);
        if (decoded is not null)
        {
            ForceOption.Check(decoded, message["options"]["force"]);
        }

        return message.Findings.HasErrors ? null : decoded;
    }

    private static Market? Decode(JsonField market, ClearingOptions options)
    {
        if (IndexSets.Read(market) is not { } sets)
        {
            return null;
        }

        var steps = CurveTables.Steps(market["step_orders"], sets, options);
        var slopes = CurveTables.Slopes(market["piecewise_linear_orders"], sets, options);
        var blocks = BlockTable.Read(market["block_orders"], sets);
        List<ComplexOrder> complex =
        [
            .. ComplexTables.Read(market, sets, scalable: false), .. ComplexTables.Read(market, sets, scalable: true),
        ];
        var storage = StorageTable.Read(market["storage_orders"], sets);
        var network = NetworkTables.Read(market, sets, options);
        var published = PublishedTable.Read(market["published_prices"], sets);
        var zones = network.Zones;
        var zonePeriods = (long)zones.Count * sets.Periods.Count;
        if (zones.Count > ClearingLimits.MaxZones || zonePeriods > ClearingLimits.MaxZonePeriods)
        {
            market.Error(
                ErrorCodes.LimitExceeded,
                $"The market has {zones.Count} zones; the limits are {ClearingLimits.MaxZones}, "
                + $"and {ClearingLimits.MaxZonePeriods} zones × periods.");
        }

        return market.Findings.HasErrors ? null : network with
        {
            Steps = steps,
            Slopes = slopes,
            Blocks = blocks,
            ComplexOrders = complex,
            Storage = storage,
            PublishedPrices = published,
        };
    }
}
