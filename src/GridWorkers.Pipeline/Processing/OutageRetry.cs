using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>Waits out an outage, however long. Only a shutdown or the caller ends the wait.</summary>
internal sealed class OutageRetry(Store store, ShutdownTokens shutdown, TimeProvider clock, ILogger log)
{
    /// <summary>The slowest link and disk that a large commit allows for.</summary>
    private const double BytesPerSecond = 1 << 20;

    private const int MostDoublings = 5;

    private static readonly TimeSpan ReminderInterval = TimeSpan.FromSeconds(30);

    /// <summary>In ticks; 0 while nothing is awaited.</summary>
    private long nextReminder;

    public Task<T> QueryAsync<T>(Func<Session, Task<T>> work, CancellationToken giveUp = default) =>
        WithPatienceAsync(limit => store.QueryAsync(work, limit), 0, giveUp);

    /// <summary>A commit whose answer is lost runs again, so the work must cope with finding itself done.</summary>
    public Task<T> TransactAsync<T>(Func<Session, Task<T>> work, CancellationToken giveUp = default) =>
        WithPatienceAsync(limit => store.TransactAsync(work, limit), 0, giveUp);

    /// <summary>
    /// How long a round trip may take. The first try is short, so that a dead connection shows soon. It doubles after
    /// each timeout, so that slow work gets done in the end.
    /// </summary>
    public TimeSpan? LimitFor(long bytes, int earlierTimeouts)
    {
        var first = store.UsualLimit + TimeSpan.FromSeconds(bytes / BytesPerSecond);
        return first * (1 << Math.Min(earlierTimeouts, MostDoublings));
    }

    /// <param name="attempt">Takes the limit for each of its round trips.</param>
    /// <param name="bytes">How much it writes.</param>
    public Task<T> WithPatienceAsync<T>(Func<TimeSpan?, Task<T>> attempt, long bytes, CancellationToken giveUp)
    {
        var timeouts = 0;
        bool IsOutage(Exception exception)
        {
            timeouts += store.IsTimeout(exception) ? 1 : 0;
            return store.IsOutage(exception);
        }

        return RunAsync(store.Location, () => attempt(LimitFor(bytes, timeouts)), IsOutage, giveUp);
    }

    public async Task<T> RunAsync<T>(
        string server, Func<Task<T>> work, Func<Exception, bool> isOutage, CancellationToken giveUp = default)
    {
        for (var failures = 0; ; failures++)
        {
            try
            {
                var result = await work();
                if (failures > 0 && Interlocked.Exchange(ref nextReminder, 0) != 0)
                {
                    log.Recovered(server);
                }

                return result;
            }
            catch (Exception exception) when (isOutage(exception))
            {
                Remind(server, exception);
            }

            using var either = CancellationTokenSource.CreateLinkedTokenSource(shutdown.Stopping, giveUp);
            await Task.Delay(Backoff.Store.After(failures), clock, either.Token);
        }
    }

    // One line for all the messages that wait.
    private void Remind(string server, Exception exception)
    {
        var due = Interlocked.Read(ref nextReminder);
        var now = clock.GetUtcNow().Ticks;
        if (now >= due && Interlocked.CompareExchange(ref nextReminder, now + ReminderInterval.Ticks, due) == due)
        {
            log.Waiting(server, exception.Cause());
        }
    }
}
