using GridWorkers.Borders;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class BorderRequestConsumer() : RequestConsumer(new(
    MessageTypes.BorderRequest, "borders", message =>
        BorderDecoder.Decode(message) is { } data ? new EngineJob(work => Account(data, work)) : null))
{
    private static Outcome? Account(BorderData data, Work work) => BorderEngine.Account(data, work.Findings) is { } result
        ? Outcome.Completed(MessageTypes.BordersCompleted, OutcomeJson.Write(result, BordersJson.Default.BordersResult))
        : null;
}
