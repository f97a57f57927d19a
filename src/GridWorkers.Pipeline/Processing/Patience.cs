using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Processing;

/// <summary>Waits out an outage, however long. Only a shutdown ends the wait, and the message then goes back to its queue.</summary>
internal sealed class Patience(Store store, ILogger log, CancellationToken stopping)
{
    private const int FirstPauseMs = 50, LongestPauseMs = 2000, ReminderMs = 30_000;

    private long nextReminder;

    public Task<T> QueryAsync<T>(Func<Session, Task<T>> work) => InsistAsync(() => store.QueryAsync(work));

    /// <summary>A commit whose answer is lost runs again, so <paramref name="work"/> must cope with finding itself done.</summary>
    public Task<T> TransactAsync<T>(Func<Session, Task<T>> work) => InsistAsync(() => store.TransactAsync(work));

    public Task<T> InsistAsync<T>(Func<Task<T>> work) => InsistAsync(store.Location, work, store.IsOutage);

    public async Task<T> InsistAsync<T>(string server, Func<Task<T>> work, Func<Exception, bool> isOutage)
    {
        for (var pause = FirstPauseMs; ; pause = Math.Min(2 * pause, LongestPauseMs))
        {
            try
            {
                var result = await work();
                if (pause > FirstPauseMs && Interlocked.Exchange(ref nextReminder, 0) != 0)
                {
                    log.Recovered(server);
                }

                return result;
            }
            catch (Exception exception) when (isOutage(exception))
            {
                var (due, now) = (Interlocked.Read(ref nextReminder), Environment.TickCount64);
                if (now >= due && Interlocked.CompareExchange(ref nextReminder, now + ReminderMs, due) == due)
                {
                    log.Waiting(server, exception.GetBaseException().Message);
                }
            }

            await Task.Delay(pause, stopping);
        }
    }
}
