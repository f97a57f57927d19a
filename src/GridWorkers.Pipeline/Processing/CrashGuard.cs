using System.Collections.Concurrent;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Finds the message that kills its process. A redelivered message is counted in the store before it starts, and
/// uncounted when it ends or goes back to its queue, so a count that stays is a death. After one such death it starts
/// apart from all other suspects, so that a message that merely shared the process is not blamed again.
/// </summary>
internal sealed class CrashGuard(OutageRetry retry, ShutdownTokens shutdown, TimeProvider clock) : IDisposable
{
    public const int MaxDeaths = 3;

    /// <summary>A suspect that lives this long is a solve or waits for a lock, and keeps no other waiting.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim starting = new(1);
    private readonly SemaphoreSlim lastChance = new(1);

    /// <summary>The starts that this process has counted, each until the store has settled it.</summary>
    private readonly ConcurrentDictionary<string, (CancellationToken Withdrawn, Task Settled)> counted = new();

    /// <summary>Runs <paramref name="work"/>, or <paramref name="fail"/> after too many deaths.</summary>
    /// <param name="turn">Null for a solve.</param>
    public async Task<T> WatchAsync<T>(
        string digest, Delivery delivery, Turn? turn, Func<Task<T>> work, Func<Task<T>> fail)
    {
        if (counted.TryGetValue(digest, out var earlier) && earlier.Withdrawn.IsCancellationRequested)
        {
            await earlier.Settled.WaitAsync(delivery.Withdrawn);
        }

        var deaths = await retry.QueryAsync(session => session.AttemptsAsync(digest), delivery.Withdrawn);
        Task<T> RunAsync() => CountAsync(digest, deaths, deaths < MaxDeaths ? work : fail, delivery.Withdrawn);
        if (deaths == 0)
        {
            return await RunAsync();
        }

        // In turn, or a later suspect would spend its head start waiting for this one.
        await (turn?.Reached ?? Task.CompletedTask).WaitAsync(shutdown.Stopping);
        if (turn is not null || deaths != MaxDeaths - 1)
        {
            return await StartApartAsync(RunAsync);
        }

        // Two long solves die together, so only running one at a time can tell which is to blame.
        await lastChance.WaitAsync(shutdown.Stopping);
        try
        {
            return await StartApartAsync(RunAsync);
        }
        finally
        {
            lastChance.Release();
        }
    }

    public void Dispose()
    {
        starting.Dispose();
        lastChance.Dispose();
    }

    private async Task<T> StartApartAsync<T>(Func<Task<T>> work)
    {
        await starting.WaitAsync(shutdown.Stopping);
        var running = work();
        await Task.WhenAny(running, Task.Delay(HeadStart, clock));
        starting.Release();
        return await running;
    }

    private async Task<T> CountAsync<T>(string digest, int deaths, Func<Task<T>> work, CancellationToken withdrawn)
    {
        withdrawn.ThrowIfCancellationRequested();
        var settled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var own = counted[digest] = (withdrawn, settled.Task);
        Task<T>? working = null;
        try
        {
            await retry.TransactAsync(session => session.SetAttemptsAsync(digest, deaths + 1), withdrawn);
            working = work();
            await ((Task)working).WaitAsync(withdrawn).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            // An outage, a shutdown or a refusal is no death. Whatever caused it is the fault to report.
            Task settling = retry.TransactAsync(
                session => working is { IsCompletedSuccessfully: true }
                    ? session.ForgetAttemptsAsync(digest)
                    : session.UncountAttemptAsync(digest, deaths),
                CancellationToken.None);
            await settling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            counted.TryRemove(new(digest, own));
            settled.SetResult();
        }

        return await working;
    }
}
