using System.Collections.Concurrent;
using System.Diagnostics;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Gets committed events onto the bus. The consumer that committed an event sends it at once; its outbox row is deleted
/// later, in a batch. A row that outlives its lease belongs to a process that died or a broker that was down, and is swept up.
/// </summary>
/// <param name="handleHere">Takes a follow-up request that is too large for the broker.</param>
internal sealed class Outbox(Store store, MessageBus bus, Func<RequestKind, Delivery, Task> handleHere, ILogger log)
{
    private const int SweepSize = 64;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentQueue<(long Seq, DateTime At)> sent = new();

    /// <summary>Sends the event and the request that it causes, and ends <paramref name="span"/>. False leaves them to a sweep.</summary>
    public async Task<bool> SendAsync(Answer answer, Activity? span)
    {
        using (span)
        {
            try
            {
                await bus.PublishAsync(answer, span?.Id);
                if (answer.Payload.FollowUp is { } request)
                {
                    var kind = RequestConsumers.KindOf(MessageHeader.Read(request).Type);
                    var delivery = new Delivery(request) { TraceParent = span?.Id };
                    await (bus.Fits(request) ? bus.SendAsync(kind, delivery) : handleHere(kind, delivery));
                }

                sent.Enqueue((answer.Entry.Seq, DateTime.UtcNow));
                return true;
            }
            catch (Exception exception)
            {
                span?.SetStatus(ActivityStatusCode.Error);
                log.NotSent(answer.Entry.SentRequestId, exception.GetBaseException().Message);
                return false;
            }
        }
    }

    /// <summary>Keeps the table tidy until <paramref name="stop"/>, and once more then.</summary>
    /// <param name="sweep">False where other processes' events would go to a bus that their subscribers are not on.</param>
    public async Task TendAsync(bool sweep, CancellationToken stop)
    {
        do
        {
            await Task.Delay(Pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            try
            {
                do
                {
                    await ForgetSentAsync();
                }
                while (sweep && !stop.IsCancellationRequested && await SweepAsync());
            }
            catch (Exception exception)
            {
                // The rows stay, so the worst that follows is an event sent twice.
                log.OutboxUntended(exception.GetBaseException().Message);
            }
        }
        while (!stop.IsCancellationRequested);
    }

    private async Task ForgetSentAsync()
    {
        if (sent.ToArray() is { Length: > 0 } batch)
        {
            await store.TransactAsync(session => session.MarkSentAsync(batch));
            foreach (var _ in batch)
            {
                sent.TryDequeue(out var _);
            }
        }
    }

    // True where more rows may be due.
    private async Task<bool> SweepAsync()
    {
        var backlog = await store.QueryAsync(OutboxTable.BacklogAsync);
        Signals.OutboxBacklog.Record(backlog);
        var due = backlog == 0 ? [] : await store.TransactAsync(session => session.ClaimAsync(SweepSize));
        foreach (var seq in due.Order())
        {
            var answer = await store.QueryAsync(async session => await session.AnswerAsync(await session.EntryAsync(seq)));
            if (!await SendAsync(answer, Signals.StartResend(answer.Entry)))
            {
                return false;
            }
        }

        return due.Count == SweepSize;
    }
}
