using System.Text.Json;
using GridWorkers.Clearing;
using GridWorkers.Clearing.Studies;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;
using GridWorkers.Files;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Cli.Studies;

/// <summary>One clearing of a study, with its findings at their places in the user's files.</summary>
/// <param name="Answer">Null where the errors left nothing to send.</param>
internal sealed record Attempt(
    StudiedClearing Clearing, Answer? Answer, IReadOnlyList<RequestError> Errors, IReadOnlyList<RequestError> Warnings);

/// <summary>Clears one day as it is and with each scenario, each as an ordinary request.</summary>
/// <param name="cores">Shared by all days. A scenario's request is built only once it has its turn.</param>
internal sealed class DayStudy(WorkerHost host, SemaphoreSlim cores, string day, string requestId)
{
    /// <summary>Whether a neighbour trades at prices that were given.</summary>
    public bool HoldsNeighbour { get; init; }

    /// <summary>The base first. If its files cannot be read, no scenario is tried.</summary>
    public async Task<List<Attempt>> RunAsync(FileMessage? market, Findings reading, IReadOnlyList<Scenario> scenarios)
    {
        var unsent = new StudiedClearing(day, StudiedClearing.Base, requestId, null);
        if (market is null || reading.HasErrors)
        {
            return [new(unsent, null, reading.Errors, reading.Warnings)];
        }

        var attempts = await Task.WhenAll(
        [
            InTurnAsync(() => SendAsync(unsent, market, reading.Warnings, own: null)),
            .. scenarios.Select(scenario => InTurnAsync(() => SendAsync(scenario, market, reading.Warnings))),
        ]);
        var before = attempts[0].Clearing.Result;
        Attempt Compared(Attempt attempt) => (before, attempt.Clearing.Result) is ({ } old, { } now)
            ? attempt with { Clearing = attempt.Clearing with { Change = Change.Between(old, now, HoldsNeighbour) } }
            : attempt;
        return [attempts[0], .. attempts.Skip(1).Select(Compared)];
    }

    private async Task<Attempt> InTurnAsync(Func<Task<Attempt>> send)
    {
        await cores.WaitAsync();
        try
        {
            return await Task.Run(send);
        }
        finally
        {
            cores.Release();
        }
    }

    private async Task<Attempt> SendAsync(Scenario scenario, FileMessage market, IReadOnlyList<RequestError> warnings)
    {
        var clearing = new StudiedClearing(day, scenario.Name, $"{requestId}-{scenario.Name}", null);
        var findings = new Findings();
        if (scenario.Changes(market.Body, findings) is not { } changes)
        {
            var unsound = new RequestError(ErrorCodes.Invalid, "$", "The market itself has errors.");
            return new(clearing, null, findings.HasErrors ? findings.Errors : [unsound], findings.Warnings);
        }

        var overlay = new Overlay(market.Body, changes.Body, scenario.Removed, clearing.RequestId, findings);
        string? Locate(string path) => overlay.OriginOf(path) switch
        {
            (true, var own) => changes.Locate(own),
            (_, "options.force") => "--force",
            (_, var other) => market.Locate(other),
        };
        IReadOnlyList<RequestError> all = [.. warnings, .. scenario.Warnings, .. findings.Warnings];
        return findings.HasErrors
            ? new(clearing, null, findings.Errors, all)
            : await SendAsync(clearing, new(overlay.Body, Locate), all, overlay.OwnOrders);
    }

    private async Task<Attempt> SendAsync(
        StudiedClearing clearing,
        FileMessage request,
        IReadOnlyList<RequestError> warnings,
        HashSet<(string, string)>? own)
    {
        var body = InputWarnings.AddTo(request.Body.Span, warnings);
        var answer = await host.Sender.AskAsync(RequestConsumers.For(MessageTypes.ClearingRequest), body);
        List<RequestError> Located(IEnumerable<RequestError> findings) =>
            [.. findings.Select(each => each with { Path = request.Locate(each.Path) ?? each.Path })];
        var json = answer.Payload.Result;
        if (answer.Entry.EventType != MessageTypes.ClearingCompleted)
        {
            var errors = JsonSerializer.Deserialize(json, EventsJson.Default.FailureResult)!.Errors;
            return new(clearing, answer, Located(errors), Located(answer.Payload.WarningList()));
        }

        // Workers elsewhere go on with the border accounting after this process has gone.
        if (host.Bus.Broker is null)
        {
            await host.Sender.FollowUpAsync(answer);
        }

        clearing = clearing with { Result = JsonSerializer.Deserialize(json, ClearingJson.Default.ClearingSummary) };
        if (own is not null && MessageJson.Read(body, new(), MarketDecoder.Decode) is { } market)
        {
            var result = JsonSerializer.Deserialize(json, ClearingJson.Default.ClearingResult)!;
            clearing = clearing with { Orders = Earnings.Of(market, result, own) };
        }

        return new(clearing, answer, [], Located(answer.Payload.WarningList()));
    }
}
