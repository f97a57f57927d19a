using System.Diagnostics;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// The way of every message, from top to bottom: decode, compute, commit, publish, report. It returns only once the
/// message's one outcome is committed. It throws on shutdown and for a message that went back to its queue, and throws
/// <see cref="UnavailableException"/> for one that cannot be stored even as a failure.
/// </summary>
internal sealed class MessageStep(
    ArrivalOrder arrivals,
    CrashGuard guard,
    Partitioner partitions,
    Committer committer,
    Outbox outbox,
    ShutdownTokens shutdown,
    TimeProvider clock,
    ClockLimits limits,
    Spans spans,
    ILogger log)
{
    /// <summary>A larger message is decoded on another thread, so that its queue can go on.</summary>
    private const int InlineBytes = 16 << 10;

    private readonly RunningSolves solves = new();

    private static Outcome Crashed => Outcome.Accident(
        ErrorCodes.Crashed,
        $"The worker died each of the last {CrashGuard.MaxDeaths} times that it started this message.",
        NotComparable.Crashed);

    /// <summary>Raised for each delivery, repeats included, after its event has gone to the outbox.</summary>
    public event Action<Answer>? Answered;

    /// <summary>Raised with the digest of a message that cannot be stored, and the cause.</summary>
    public event Action<string, Exception>? Abandoned;

    public async Task<Answer> HandleAsync(RequestConsumer consumer, Delivery delivery)
    {
        using var turn = consumer.IsOrdered ? arrivals.Take(delivery) : null;
        shutdown.Stopping.ThrowIfCancellationRequested();
        try
        {
            if (consumer.IsOrdered && delivery.Body.Length > InlineBytes)
            {
                await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            }

            using var message = new MessageContext(consumer.Type, delivery, clock, limits, spans);
            return await (consumer.IsOrdered
                ? AnswerAndPublishAsync(consumer, message, turn)
                : solves.RunAsync(message, () => AnswerAndPublishAsync(consumer, message, null)));
        }
        catch (Exception exception) when (!IsGivenUp(delivery, exception))
        {
            var cause = exception.Cause();
            var unstorable = new UnavailableException($"The store refused a {consumer.Type}: {cause}", exception);
            Abandoned?.Invoke(Delivery.Digest(consumer.Type, delivery.Body.Span), unstorable);
            throw unstorable;
        }
    }

    private async Task<Answer> AnswerAndPublishAsync(RequestConsumer consumer, MessageContext message, Turn? turn)
    {
        var delivery = message.Delivery;
        Task<Answer> WorkAsync() => AnswerAsync(consumer, message, turn);
        Task<Answer> FailAsync() => CommitFailureAsync(consumer, message, Crashed);
        var answer = await (delivery.Redelivered
            ? guard.WatchAsync(message.Digest, delivery, turn, WorkAsync, FailAsync)
            : WorkAsync());
        turn?.Dispose();

        var failedAgain = answer.Entry.Seq == delivery.Retries;
        if (!failedAgain)
        {
            await outbox.SendAsync(answer, message.Span?.Context ?? default);
        }

        Report(message, answer);
        return answer;
    }

    private async Task<Answer> AnswerAsync(RequestConsumer consumer, MessageContext message, Turn? turn)
    {
        // Every commit finds repeats. Looking first is worth a query only where it can save a solve.
        if (!consumer.IsOrdered && await committer.RepeatAsync(message) is { } repeat)
        {
            return repeat;
        }

        try
        {
            var body = message.Delivery.Body;
            var findings = message.Findings;
            var job = await RunAsync(consumer, () => message.TimeDecoding(() => consumer.Decode(body, findings)));
            if (job is StatefulJob { PartitionKey: not null } stateful)
            {
                await (turn?.Reached ?? Task.CompletedTask).WaitAsync(shutdown.Stopping);
                var committing = partitions.CommitAsync(message, stateful);
                turn?.Dispose();
                return await committing;
            }

            turn?.Dispose();
            if (job is null)
            {
                var refusal = Outcome.Failed(findings).WithWarnings(findings.Warnings);
                return await CommitFailureAsync(consumer, message, refusal);
            }

            var outcome = await RunAsync(consumer, () => Compute(message, job));
            return await CommitAsync(consumer, message, outcome.WithWarnings(findings.Warnings));
        }
        catch (FailedAgainException again)
        {
            return await CommitAsync(consumer, message, again.Outcome);
        }
        catch (Exception exception) when (!IsGivenUp(message.Delivery, exception))
        {
            turn?.Dispose();
            var failure = await CommitFailureAsync(consumer, message, Outcome.Fault(exception));
            log.Faulted(exception, message.RequestId);
            return failure;
        }
    }

    private bool IsGivenUp(Delivery delivery, Exception exception) =>
        shutdown.Stopping.IsCancellationRequested
        || (delivery.Withdrawn.IsCancellationRequested && exception is OperationCanceledException);

    // A solve's result is worth keeping after its message went back: the redelivery then finds it done.
    private Task<Answer> CommitAsync(RequestConsumer consumer, MessageContext message, Outcome outcome) =>
        committer.CommitAsync(message, outcome, consumer.IsOrdered ? message.Delivery.Withdrawn : default);

    private Task<Answer> CommitFailureAsync(RequestConsumer consumer, MessageContext message, Outcome failure) =>
        CommitAsync(consumer, message, failure with { Place = consumer.PlaceOf(message.Delivery.Body) });

    private Outcome Compute(MessageContext message, Job job)
    {
        var context = new JobContext(
            message.RequestId, message.Findings, line => log.Progress(message.RequestId, line), shutdown.Stopping);
        return message.TimeComputing(() => job.Compute(context));
    }

    private void Report(MessageContext message, Answer answer)
    {
        var outcome = answer.Entry.EventType;
        var latency = clock.GetUtcNow().UtcDateTime - message.ReceivedAt;
        message.Span?.SetTag("gridworkers.outcome", outcome);
        if (outcome == MessageTypes.RequestFailed)
        {
            message.Span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", outcome);
        }

        var reason = answer.Entry.Reason;
        message.Span?.SetTag("gridworkers.reason", reason);
        Metrics.Answered(message.Type, answer.IsRepeat ? "repeat" : outcome, answer.IsRepeat ? null : reason, latency);
        foreach (var warning in answer.IsRepeat ? [] : answer.Payload.WarningList())
        {
            log.Warned(message.RequestId, warning.Code, warning.Path, warning.Message);
        }

        var took = latency.TotalMilliseconds;
        if (reason is null)
        {
            log.Answered(message.RequestId, message.Type, outcome, answer.IsRepeat, took);
        }
        else
        {
            log.Skipped(message.RequestId, message.Type, outcome, reason, answer.IsRepeat, took);
        }

        Answered?.Invoke(answer);
    }

    // A solve gets a thread of its own, so that it never starves the pool on which ordered messages run.
    private static Task<T> RunAsync<T>(RequestConsumer consumer, Func<T> work) => consumer.IsOrdered
        ? Task.FromResult(work())
        : Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
