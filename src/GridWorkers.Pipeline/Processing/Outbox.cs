using System.Collections.Concurrent;
using System.Diagnostics;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>Takes a request that is too large for the broker, in this process.</summary>
internal delegate Task LocalDelivery(string type, Delivery request);

/// <summary>
/// Gets committed events onto the bus. The step that committed an event sends it at once; its outbox row is deleted
/// later, in a batch. A row that outlives its lease belongs to a process that died or a broker that was down, and is
/// swept up. One that the broker refuses waits longer each time, since each try gives the other subscribers a copy.
/// </summary>
internal sealed class Outbox(
    Store store,
    MessageBus bus,
    LocalDelivery deliverHere,
    Spans spans,
    StoreClock storeClock,
    TimeProvider clock,
    ILogger log)
{
    private const int SweepSize = 64;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>Waiting for a confirm paces the work, but a broker slower than this must not slow the books.</summary>
    private static readonly TimeSpan ConfirmWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LastConfirmWait = TimeSpan.FromSeconds(3);

    /// <summary>For a stored result of any size.</summary>
    private static readonly TimeSpan LongestRead = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<(long Seq, DateTime At)> sent = new();
    private readonly ConcurrentQueue<(OutboxRow Row, DateTime At)> refused = new();

    /// <summary>The rows that are being sent, or whose fate the table does not show yet.</summary>
    private readonly ConcurrentDictionary<long, bool> unsettled = new();
    private readonly ConcurrentDictionary<Task, bool> overdue = new();

    /// <summary>A stored event as the bus takes it.</summary>
    public static Delivery EventOf(Answer answer, Activity? span) => new(answer.Event(Broker.MaxBodyBytes))
    {
        Id = answer.Entry.EventId,
        TraceParent = span?.Id,
        TraceState = span?.TraceStateString,
        RoutingKey = RoutingKeys.Of(answer.Entry.EventType, answer.Entry.Exchange, answer.Entry.DeliveryArea),
    };

    /// <summary>Sends the event and any request that it causes. What fails is left to a sweep.</summary>
    public Task SendAsync(Answer answer, ActivityContext parent) =>
        AwaitBrieflyAsync(SendAsync(new(answer.Entry.Seq, 0), answer, answer.Payload.FollowUp, parent));

    /// <summary>Keeps the table tidy until <paramref name="stop"/>, and once more then.</summary>
    /// <param name="sweep">False where other processes' events would go to a bus without their subscribers.</param>
    public async Task TendAsync(bool sweep, CancellationToken stop)
    {
        // Apart, so that a row behind another's lock stops no sweep.
        await Task.WhenAll(RepeatAsync(SettleAsync, stop), sweep ? RepeatAsync(SweepAsync, stop) : Task.CompletedTask);
        await Task.WhenAll(overdue.Keys).WaitAsync(LastConfirmWait, clock, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await TryAsync(SettleAsync);
    }

    private async Task AwaitBrieflyAsync(Task sending)
    {
        var onBroker = overdue.IsEmpty ? ConfirmWait : TimeSpan.Zero;
        var wait = bus.Broker is null ? Timeout.InfiniteTimeSpan : onBroker;
        await sending.WaitAsync(wait, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!sending.IsCompleted)
        {
            overdue[sending] = true;
            _ = sending.ContinueWith(done => overdue.TryRemove(done, out _), TaskScheduler.Default);
        }
    }

    private async Task SendAsync(OutboxRow row, Answer answer, byte[]? request, ActivityContext parent)
    {
        var entry = answer.Entry;
        using (var span = spans.StartPublish(entry.EventType, entry.EventId, entry.SentRequestId, parent))
        {
            unsettled[row.Seq] = true;
            try
            {
                // Side by side, so that a subscriber who refuses the event does not hold the request up.
                await Task.WhenAll(
                    bus.SendAsync(answer.Entry.EventType, EventOf(answer, span)),
                    request is null ? Task.CompletedTask : SendRequestAsync(request, span));
                sent.Enqueue((row.Seq, clock.GetUtcNow().UtcDateTime));
            }
            catch (Exception exception)
            {
                span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", exception.GetType().FullName);
                NoteFailure(row, answer.Entry.SentRequestId, exception);
            }
        }
    }

    private Task SendRequestAsync(byte[] request, Activity? span)
    {
        var type = MessageHeader.Read(request).Type!;
        var delivery = new Delivery(request) { TraceParent = span?.Id, TraceState = span?.TraceStateString };
        return bus.Fits(request) ? bus.SendAsync(type, delivery) : deliverHere(type, delivery);
    }

    private void NoteFailure(OutboxRow row, string name, Exception exception)
    {
        log.NotSent(name, exception.Cause());
        if (bus.IsCutOff)
        {
            // No fault of this row, so it goes as soon as the broker is back.
            unsettled.TryRemove(row.Seq, out _);
        }
        else
        {
            refused.Enqueue((row, storeClock.Now));
        }
    }

    /// <param name="chore">Gives true where there is more to do at once.</param>
    private async Task RepeatAsync(Func<Task<bool>> chore, CancellationToken stop)
    {
        for (var failures = 0; ;)
        {
            await Task.Delay(failures == 0 ? Pause : Pause + Backoff.Broker.After(failures), clock, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            bool? hasMore = true;
            while (hasMore == true && !stop.IsCancellationRequested)
            {
                hasMore = await TryAsync(chore);
            }

            if (stop.IsCancellationRequested)
            {
                return;
            }

            failures = hasMore is null ? failures + 1 : 0;
        }
    }

    private async Task<bool?> TryAsync(Func<Task<bool>> chore)
    {
        try
        {
            return await chore();
        }
        catch (Exception exception)
        {
            // The rows stay, so the worst that follows is an event sent twice.
            log.OutboxUntended(exception.Cause());
            return null;
        }
    }

    /// <summary>Writes down which events were sent or refused.</summary>
    public async Task<bool> SettleAsync()
    {
        await SettleAsync(sent, OutboxTable.MarkSent, item => item.Seq);
        await SettleAsync(refused, OutboxTable.Postpone, item => item.Row.Seq);
        return false;
    }

    private async Task SettleAsync<T>(
        ConcurrentQueue<T> fates, Action<Session, IEnumerable<T>> write, Func<T, long> seqOf)
    {
        if (fates.ToArray() is { Length: > 0 } batch)
        {
            await store.WriteAsync(session => write(session, batch));
            foreach (var fate in batch)
            {
                fates.TryDequeue(out _);
                unsettled.TryRemove(seqOf(fate), out _);
            }
        }
    }

    /// <summary>Sends events whose lease has ended. True where more may be due.</summary>
    public async Task<bool> SweepAsync()
    {
        var backlog = await store.QueryAsync(OutboxTable.BacklogAsync);
        Metrics.OutboxBacklog.Record(backlog);
        await bus.ConnectAsync();
        if (backlog == 0 || bus.IsCutOff)
        {
            return false;
        }

        var due = await store.TransactAsync(session => session.ClaimAsync(SweepSize, storeClock.Now));
        foreach (var row in due.Where(row => !unsettled.ContainsKey(row.Seq)).OrderBy(row => row.Seq).ToList())
        {
            await ResendAsync(row);
        }

        return due.Count == SweepSize;
    }

    private async Task ResendAsync(OutboxRow row)
    {
        try
        {
            var entry = await store.QueryAsync(session => session.EntryAsync(row.Seq));
            var answer = await store.QueryAsync(session => session.AnswerAsync(entry), LongestRead);
            var request = answer.Payload.FollowUp is { } caused && !await IsStoredAsync(caused) ? caused : null;
            await AwaitBrieflyAsync(SendAsync(row, answer, request, Spans.Parent(entry.TraceParent)));
        }
        catch (Exception exception) when (!store.IsOutage(exception))
        {
            NoteFailure(row, $"message {row.Seq}", exception);
        }
    }

    private async Task<bool> IsStoredAsync(byte[] request)
    {
        var digest = Delivery.Digest(MessageHeader.Read(request).Type!, request);
        return await store.QueryAsync(session => session.FindAsync(digest)) is not null;
    }
}
