using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Ranking;

namespace GridWorkers.Pipeline.Consumers;

internal sealed class RankingRequestConsumer() : RequestConsumer(new(
    MessageTypes.RankingRequest, "ranking", message =>
        RankingDecoder.Decode(message) is { } request ? new EngineJob(work => Rank(request, work)) : null))
{
    private static Outcome Rank(RankingRequest request, Work work)
    {
        if (RankingEngine.Rank(request, work.Findings, work.Reporting<string>(line => line), work.Stop) is { } result)
        {
            return Outcome.Completed(MessageTypes.RankingCompleted, OutcomeJson.Write(result, RankingJson.Default.RankingResult));
        }

        var ranOutOfTime = work.Findings.Errors.Any(error => error.Path == "timeLimitSeconds");
        return Outcome.Failed(work.Findings) with { Unrepeatable = ranOutOfTime ? Unrepeatables.Interrupted : null };
    }
}
