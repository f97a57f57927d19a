using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.Ranking;

namespace GridWorkers.Client;

/// <summary>Sends a clearing, ranking or border request, and waits for its event.</summary>
public sealed class Analyst : IAsyncDisposable
{
    private static readonly string[] Answers =
    [
        MessageTypes.ClearingCompleted, MessageTypes.RankingCompleted, MessageTypes.BordersCompleted,
        MessageTypes.RequestFailed,
    ];

    private readonly AnalystRole role = new();
    private readonly Link link;

    /// <param name="broker">Such as <c>amqp://user:password@host/</c>.</param>
    public Analyst(string broker, ClientOptions? options = null) =>
        link = new(broker, Answers, role, (options ?? new()).Warn);

    /// <exception cref="RequestFailedException">The workers refused it, or its result is too large to send.</exception>
    public Task<ClearingCompleted> AskAsync(ClearingRequest request, CancellationToken stop = default)
    {
        var id = IdOr(request.RequestId);
        var message = MessageOf(request.Type, request with { RequestId = id }, ClearingJson.Default.ClearingRequest);
        return AskAsync(id, message, MessageTypes.ClearingCompleted, ClearingJson.Default.ClearingCompleted, stop);
    }

    /// <inheritdoc cref="AskAsync(ClearingRequest, CancellationToken)"/>
    public Task<RankingCompleted> AskAsync(RankingRequest request, CancellationToken stop = default)
    {
        var id = IdOr(request.RequestId);
        var message = MessageOf(request.Type, request with { RequestId = id }, RankingJson.Default.RankingRequest);
        return AskAsync(id, message, MessageTypes.RankingCompleted, RankingJson.Default.RankingCompleted, stop);
    }

    /// <inheritdoc cref="AskAsync(ClearingRequest, CancellationToken)"/>
    public Task<BordersCompleted> AskAsync(BorderRequest request, CancellationToken stop = default)
    {
        var id = IdOr(request.RequestId);
        var message = MessageOf(request.Type, request with { RequestId = id }, BordersJson.Default.BorderRequest);
        return AskAsync(id, message, MessageTypes.BordersCompleted, BordersJson.Default.BordersCompleted, stop);
    }

    public ValueTask DisposeAsync() => link.DisposeAsync();

    private static string IdOr(string? given) => string.IsNullOrEmpty(given) ? Message.NewId("request") : given;

    private static Message MessageOf<T>(string type, T request, JsonTypeInfo<T> contract) =>
        Message.OfRequest(type, JsonSerializer.SerializeToUtf8Bytes(request, contract));

    private async Task<T> AskAsync<T>(
        string id, Message request, string completion, JsonTypeInfo<T> contract, CancellationToken stop)
    {
        link.Change(() => role.Ask(id, request, completion));
        try
        {
            var answer = await link.WaitForAsync(() => role.AnswerTo(id), stop).ConfigureAwait(false);
            if (answer.IsInStore)
            {
                var advice = $"The result is too large for the broker. Read it with: gridworkers show {id}";
                throw new RequestFailedException([new(ErrorCodes.LimitExceeded, "$", advice)]);
            }

            return answer.Errors is [_, ..] errors ? throw new RequestFailedException(errors) : answer.As(contract);
        }
        finally
        {
            link.Change(() => role.Forget(id));
        }
    }
}

/// <summary>The workers refused a request.</summary>
public sealed class RequestFailedException(IReadOnlyList<RequestError> errors)
    : Exception(string.Join('\n', errors.Select(error => $"{error.Path}: {error.Message}")))
{
    public IReadOnlyList<RequestError> Errors => errors;
}
