using GridWorkers.Borders;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class BorderRequestConsumer() : RequestConsumer(MessageTypes.BorderRequest, "borders")
{
    /// <summary>Up to so many borders × times, a result takes about 25 MB.</summary>
    private const int HeldWhole = 200_000;

    protected override Job? Decode(JsonField message) =>
        BorderDecoder.Decode(message) is { } data ? new EngineJob(context => Account(data, context)) : null;

    private static Outcome? Account(BorderData data, JobContext context)
    {
        if (BorderEngine.Overview(data, context.Findings) is not { } overview)
        {
            return null;
        }

        var borders = overview.Result.Borders;
        if ((long)borders.Count * overview.Result.Times.Count > HeldWhole)
        {
            return new(MessageTypes.BordersCompleted, new Payload { Large = BorderPieces.Of(overview) });
        }

        var result = overview.Result with { Borders = [.. borders.Select(overview.WithSeries)] };
        var json = OutcomeJson.Write(result, BordersJson.Default.BordersResult);
        return Outcome.Completed(MessageTypes.BordersCompleted, json);
    }
}
