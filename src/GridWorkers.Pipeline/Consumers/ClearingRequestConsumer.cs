using GridWorkers.Clearing;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class ClearingRequestConsumer() : RequestConsumer(new(
    MessageTypes.ClearingRequest, "clearing", message =>
        MarketDecoder.Decode(message) is { } market ? new EngineJob(work => Clear(market, work)) : null))
{
    private static Outcome? Clear(Market market, Work work)
    {
        if (ClearingEngine.Clear(market, work.Findings, work.Reporting<Iteration>(Describe), work.Stop) is not var (result, wasCutShort))
        {
            return null;
        }

        Signals.SolverGap.Record(result.Gap);
        var payload = new Payload
        {
            Result = OutcomeJson.Write(result, ClearingJson.Default.ClearingResult),
            Summary = OutcomeJson.Write(result, ClearingJson.Default.ClearingSummary),
            FollowUp = market.Zones.Count > 1 ? ClearedBorders.Request(market, result, work.RequestId) : null,
        };
        return new(MessageTypes.ClearingCompleted, payload) { Unrepeatable = wasCutShort ? Unrepeatables.Interrupted : null };
    }

    private static string Describe(Iteration step) => step.Welfare is { } welfare
        ? FormattableString.Invariant(
            $"{step.Step}: welfare {welfare:N2}, bound {step.Bound:N2}, gap {(step.Bound - welfare) / Math.Max(1, Math.Abs(welfare)):0.#e0;;0}")
        : FormattableString.Invariant($"{step.Step}: bound {step.Bound:N2}");
}
