using GridWorkers.Clearing.Requests;
using GridWorkers.Clearing.Results;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing;

/// <summary>Clears a day-ahead market, as <c>gridworkers clear</c> does.</summary>
public static class DayAhead
{
    /// <summary>An audited result: the best so far, if <paramref name="stop"/> or the time limit cuts in.</summary>
    public static Checked<ClearingResult> Clear(
        Market market, IProgress<Iteration>? progress = null, CancellationToken stop = default) =>
        Clear(new MarketRequest(market).Input, progress, stop);

    /// <inheritdoc cref="Clear(Market, IProgress{Iteration}, CancellationToken)"/>
    public static Checked<ClearingResult> Clear(
        FileInput<ClearingRequest> files, IProgress<Iteration>? progress = null, CancellationToken stop = default) =>
        Clear(files.Input, progress, stop);

    /// <summary>The market that the files hold, to look at or change before it is cleared.</summary>
    public static Checked<Market> Load(FileInput<ClearingRequest> files) => files.Input.Check(MarketDecoder.Decode);

    /// <summary>The message that asks a worker to clear this market.</summary>
    public static Checked<ClearingRequest> ToRequest(Market market)
    {
        var request = new MarketRequest(market);
        return request.Input.Run(MarketDecoder.Decode, (_, _) => request.Message);
    }

    /// <summary>The flows, capacities and prices of a market and its result, as input for border accounting.</summary>
    public static Checked<BorderRequest> ToBorderRequest(Market market, ClearingResult result) =>
        new MarketRequest(market).Input.Run(MarketDecoder.Decode, (valid, findings) =>
        {
            var zonePeriods = valid.Zones.SelectMany(zone => valid.Periods.Select(t => (zone, t))).ToHashSet();
            if (zonePeriods.SetEquals(result.Prices.Select(price => (price.Zone, price.T))))
            {
                return ClearedBorders.Request(valid, result);
            }

            findings.Error(ErrorCodes.Invalid, "result", "The result has other zones or periods than this market.");
            return null;
        });

    private static Checked<ClearingResult> Clear(
        EngineInput input, IProgress<Iteration>? progress, CancellationToken stop) => input.Run(
        MarketDecoder.Decode, (market, findings) => ClearingEngine.Clear(market, findings, progress, stop)?.Result);
}
