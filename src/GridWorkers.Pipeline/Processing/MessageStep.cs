using System.Diagnostics;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// What every consumer does: decode, check, compute, commit, publish. It returns only once the message's one outcome is
/// committed, and throws only on shutdown, which hands the message back.
/// </summary>
internal sealed class MessageStep(Store store, Patience patience, Outbox outbox, ILogger log, CancellationToken stopping) : IDisposable
{
    private readonly BookLanes books = new(patience);
    private readonly CrashGuard guard = new(store, patience, stopping);

    /// <summary>Raised for each delivery, repeats included, after its event has been sent.</summary>
    public event Action<Answer>? Answered;

    public Turnstile Turnstile { get; } = new();

    public async Task<Answer> HandleAsync(RequestKind kind, Delivery delivery)
    {
        // A suspect may wait for others, so it must not hold a place in line. It is out of order already.
        using var turn = kind.IsBook && !delivery.Redelivered ? Turnstile.Take(delivery.Ticket) : null;
        stopping.ThrowIfCancellationRequested();
        using var passage = new Passage(kind, delivery);
        var answer = delivery.Redelivered
            ? await guard.WatchAsync(passage.Digest, () => AnswerAsync(passage, null), () => CommitAsync(passage, Crashed()))
            : await AnswerAsync(passage, turn);
        turn?.Dispose();
        if (answer.Entry.Seq != delivery.Retries)
        {
            await outbox.SendAsync(answer, passage.StartSpan("publish", ActivityKind.Producer));
        }

        Report(passage, answer);
        return answer;
    }

    public void Dispose() => guard.Dispose();

    private static Outcome Crashed() => Outcome.Accident(
        ErrorCodes.Crashed, $"The worker died each of the last {CrashGuard.MaxDeaths} times that it started this message.",
        Unrepeatables.Crashed);

    private async Task<Answer> AnswerAsync(Passage passage, Turnstile.Turn? turn)
    {
        if (passage.Delivery.Retries is null && await patience.QueryAsync(session => session.FindAsync(passage.Digest)) is not null)
        {
            return await patience.TransactAsync(session => session.RepeatAsync(passage.Digest));
        }

        try
        {
            switch (await RunAsync(passage, passage.Decode))
            {
                case BookJob { IsStandalone: true } job:
                    return await CommitAsync(passage, passage.Compute(() => BookJob.OutcomeOf(job.ApplyAlone(), passage.Findings)));
                case BookJob job:
                    await (turn?.Reached ?? Task.CompletedTask).WaitAsync(stopping);
                    var applied = books.ApplyAsync(passage, job);
                    turn?.Dispose();
                    return await applied;
                case EngineJob job:
                    var work = new Work(passage.RequestId, passage.Findings, text => log.Progress(passage.RequestId, text), stopping);
                    var outcome = await RunAsync(passage, () => passage.Compute(() => job.Compute(work)));
                    return await CommitAsync(passage, outcome ?? Outcome.Failed(passage.Findings));
                default:
                    return await CommitAsync(passage, Outcome.Failed(passage.Findings));
            }
        }
        catch (Exception exception) when (!stopping.IsCancellationRequested)
        {
            log.Faulted(exception, passage.RequestId);
            return await CommitAsync(passage, Outcome.Fault(exception));
        }
    }

    // A solve gets a thread of its own, so that it never starves the pool on which order books run.
    private static Task<T> RunAsync<T>(Passage passage, Func<T> work) => passage.Kind.IsBook
        ? Task.FromResult(work())
        : Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task<Answer> CommitAsync(Passage passage, Outcome outcome)
    {
        if (passage.Delivery.Retries is { } failed && outcome.EventType == MessageTypes.RequestFailed)
        {
            var entry = await patience.QueryAsync(session => session.EntryAsync(failed));
            return new Answer(entry, outcome.Payload) { IsRepeat = true };
        }

        using var span = passage.StartSpan("commit");
        return await patience.TransactAsync(async session =>
            await passage.AppendAsync(session, outcome, passage.Findings) ?? await session.RepeatAsync(passage.Digest));
    }

    private void Report(Passage passage, Answer answer)
    {
        passage.Finish(answer);
        foreach (var warning in answer.IsRepeat ? [] : answer.Payload.WarningList())
        {
            log.Warned(passage.RequestId, warning.Code, warning.Path, warning.Message);
        }

        log.Answered(passage.RequestId, passage.Kind.Type, answer.Entry.EventType, answer.IsRepeat, passage.Age.TotalMilliseconds);
        Answered?.Invoke(answer);
    }
}
