using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Ranking;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class RankingRequestConsumer() : RequestConsumer(new(
    MessageTypes.RankingRequest, "ranking", message =>
        RankingDecoder.Decode(message) is { } request ? new EngineJob(work => Rank(request, work)) : null))
{
    private static Outcome? Rank(RankingRequest request, Work work) =>
        RankingEngine.Rank(request, work.Findings, work.Reporting<string>(line => line), work.Stop) is { } result
            ? Outcome.Completed(MessageTypes.RankingCompleted, OutcomeJson.Write(result, RankingJson.Default.RankingResult))
            : null;
}
