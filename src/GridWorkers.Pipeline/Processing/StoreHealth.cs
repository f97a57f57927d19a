using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Whether this process can commit. Real commits decide: a probe cannot tell a full disk from a sound one. Probes only
/// fill the time in which there are none.
/// </summary>
internal sealed class StoreHealth(Store store, StoreClock storeClock, TimeProvider clock)
{
    /// <summary>A fault this old is no hiccup, and other workers should get the messages.</summary>
    private static readonly TimeSpan SickAfter = TimeSpan.FromSeconds(4);

    /// <summary>Longer than any pause between two tries, so after this nothing is being tried any more.</summary>
    private static readonly TimeSpan TriesEndAfter = 1.5 * Backoff.Store.Longest;

    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);

    /// <summary>Several pages, so that a rehearsal needs new space as a real commit does.</summary>
    private const int RehearsalBytes = 64 << 10;

    private readonly Lock gate = new();
    private (long Since, string Cause)? fault;
    private long? lastFailedCommit;
    private long commits;
    private Task probing = Task.CompletedTask;

    /// <summary>Null while it can.</summary>
    public string? WhyNotCommitting
    {
        get
        {
            lock (gate)
            {
                return fault?.Cause;
            }
        }
    }

    public bool IsSick
    {
        get
        {
            lock (gate)
            {
                return fault is { } known && clock.GetElapsedTime(known.Since) >= SickAfter;
            }
        }
    }

    public void NoteCommit()
    {
        lock (gate)
        {
            commits++;
            fault = null;
            lastFailedCommit = null;
        }
    }

    /// <summary>Another transaction's lock is no fault: any other worker would wait for it too.</summary>
    public void NoteFailure(Exception outage)
    {
        if (!store.IsContention(outage))
        {
            lock (gate)
            {
                lastFailedCommit = clock.GetTimestamp();
                NoteFault(outage, lastFailedCommit.Value);
            }
        }
    }

    /// <summary>Brings the verdict and the store's clock up to date. Callers share one probe.</summary>
    public Task CheckAsync()
    {
        lock (gate)
        {
            return probing = probing.IsCompleted ? Task.Run(ProbeAsync) : probing;
        }
    }

    public async Task WatchAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await CheckAsync().WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(ProbeInterval, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void NoteFault(Exception exception, long since) =>
        fault = (fault?.Since ?? since, exception.Cause());

    private async Task ProbeAsync()
    {
        var started = clock.GetTimestamp();
        long commitsBefore;
        long? failedBefore;
        lock (gate)
        {
            commitsBefore = commits;
            failedBefore = lastFailedCommit;
        }

        var rehearses = failedBefore is { } failed && clock.GetElapsedTime(failed) >= TriesEndAfter;
        var outage = await TryAsync(rehearses);
        lock (gate)
        {
            if (outage is not null && commits == commitsBefore)
            {
                NoteFault(outage, started);
            }
            else if (outage is null && lastFailedCommit == failedBefore && (rehearses || failedBefore is null))
            {
                fault = null;
                lastFailedCommit = null;
            }
        }
    }

    private async Task<Exception?> TryAsync(bool rehearses)
    {
        async Task<bool> WriteAsync(Session session)
        {
            session.Defer(Statement.Of("DELETE FROM outbox WHERE seq < 0"));
            if (rehearses)
            {
                session.Append([Rehearsal()], storeClock.Now);
            }

            await storeClock.CompareAsync(session);
            return rehearses ? throw new RehearsedException() : true;
        }

        try
        {
            await store.TransactAsync(WriteAsync, ProbeLimit);
            return null;
        }
        catch (Exception exception)
        {
            return store.IsOutage(exception) && !store.IsContention(exception) ? exception : null;
        }
    }

    private NewMessage Rehearsal()
    {
        var body = new byte[RehearsalBytes];
        Random.Shared.NextBytes(body);
        var entry = new JournalEntry
        {
            Seq = -Random.Shared.NextInt64(1, long.MaxValue),
            MessageType = "rehearsal",
            RequestId = "rehearsal",
            EventType = MessageTypes.RequestSkipped,
            EventId = "rehearsal",
            ReceivedAt = storeClock.Now,
            CommittedAt = storeClock.Now,
        };
        return new(new(entry, new Payload { Result = "{}"u8.ToArray() }), body);
    }

    /// <summary>Rolls a rehearsal back.</summary>
    private sealed class RehearsedException : Exception;
}
