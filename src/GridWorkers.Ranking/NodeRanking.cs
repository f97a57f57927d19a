using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Ranking;
using GridWorkers.Decoding;

namespace GridWorkers.Ranking;

/// <summary>Ranks the nodes of a grid, as <c>gridworkers rank</c> does.</summary>
public static class NodeRanking
{
    private static readonly JsonSerializerOptions Json = EngineInput.OptionsOf(RankingJson.Default);

    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static Checked<RankingResult> Rank(
        RankingRequest request, IProgress<string>? progress = null, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        return Rank(EngineInput.Of(request, Json), progress, stop);
    }

    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static Checked<RankingResult> Rank(
        FileInput<RankingRequest> files, IProgress<string>? progress = null, CancellationToken stop = default) =>
        Rank(files.Input, progress, stop);

    /// <summary>The request that the files hold, to look at or change before it is ranked.</summary>
    public static Checked<RankingRequest> Load(FileInput<RankingRequest> files) =>
        files.Input.Check(RankingDecoder.Decode);

    private static Checked<RankingResult> Rank(
        EngineInput input, IProgress<string>? progress, CancellationToken stop) =>
        input.Run(RankingDecoder.Decode, (request, findings) => RankingEngine.Rank(request, findings, progress, stop));
}
