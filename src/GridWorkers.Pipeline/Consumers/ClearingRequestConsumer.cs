using GridWorkers.Clearing;
using GridWorkers.Clearing.Results;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class ClearingRequestConsumer() : RequestConsumer(MessageTypes.ClearingRequest, "clearing")
{
    protected override Job? Decode(JsonField message) =>
        MarketDecoder.Decode(message) is { } market ? new EngineJob(context => Clear(market, context)) : null;

    private static Outcome? Clear(Market market, JobContext context)
    {
        var progress = context.Reporting<Iteration>(Describe);
        if (ClearingEngine.Clear(market, context.Findings, progress, context.Stop) is not { } clearing)
        {
            return null;
        }

        var (result, wasCutShort) = clearing;
        Metrics.SolverGap.Record(result.Gap);
        var payload = new Payload
        {
            Result = OutcomeJson.Write(result, ClearingJson.Default.ClearingResult),
            Summary = OutcomeJson.Write(result, ClearingJson.Default.ClearingSummary),
            FollowUp = market.Zones.Count > 1 ? FollowUp(market, result, context.RequestId) : null,
        };
        return new(MessageTypes.ClearingCompleted, payload)
        {
            Unrepeatable = wasCutShort ? NotComparable.Interrupted : null,
        };
    }

    private static byte[] FollowUp(Market market, ClearingResult result, string requestId) => OutcomeJson.Write(
        ClearedBorders.Request(market, result) with { RequestId = requestId }, BordersJson.Default.BorderRequest);

    private static string Describe(Iteration step)
    {
        if (step.Welfare is not { } welfare)
        {
            return FormattableString.Invariant($"{step.Step}: bound {step.Bound:N2}");
        }

        var gap = (step.Bound - welfare) / Math.Max(1, Math.Abs(welfare));
        return FormattableString.Invariant(
            $"{step.Step}: welfare {welfare:N2}, bound {step.Bound:N2}, gap {gap:0.#e0;;0}");
    }
}
