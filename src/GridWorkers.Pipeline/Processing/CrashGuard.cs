using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Finds the message that kills its process. A redelivered message is counted in the store before it starts, and
/// uncounted when it ends in any orderly way, so a count that stays is a death. After one such death it starts apart
/// from all other suspects, so that a message that merely shared the process is not blamed again.
/// </summary>
internal sealed class CrashGuard(
    Store store, OutageRetry retry, Committer committer, ShutdownTokens shutdown, TimeProvider clock) : IDisposable
{
    private const int MaxDeaths = 3;

    /// <summary>A suspect that lives this long is a solve or waits for a lock, and keeps no other waiting.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim starting = new(1);
    private readonly SemaphoreSlim lastChance = new(1);

    private static Outcome Crashed => Outcome.Accident(
        ErrorCodes.Crashed,
        $"The worker died each of the last {MaxDeaths} times that it started this message.",
        NotComparable.Crashed);

    /// <summary>Runs <paramref name="work"/>, or fails a message that has died too often.</summary>
    /// <param name="turn">Null for a solve.</param>
    public async Task<Answer> WatchAsync(
        RequestConsumer consumer, MessageContext message, Turn? turn, Func<Task<Answer>> work)
    {
        var deaths = await retry.QueryAsync(session => session.AttemptsAsync(message.Digest));
        Task<Answer> FailAsync() =>
            committer.CommitAsync(message, Crashed with { Place = consumer.PlaceOf(message.Delivery.Body) });
        Task<Answer> RunAsync() => CountAsync(message, deaths, deaths < MaxDeaths ? work : FailAsync);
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

    private async Task<Answer> StartApartAsync(Func<Task<Answer>> work)
    {
        await starting.WaitAsync(shutdown.Stopping);
        var running = work();
        await Task.WhenAny(running, Task.Delay(HeadStart, clock));
        starting.Release();
        return await running;
    }

    private async Task<Answer> CountAsync(MessageContext message, int deaths, Func<Task<Answer>> work)
    {
        var digest = message.Digest;
        try
        {
            await retry.TransactAsync(session => session.SetAttemptsAsync(digest, deaths + 1));
            var answer = await work();
            await retry.TransactAsync(session => session.ForgetAttemptsAsync(digest));
            return answer;
        }
        catch
        {
            // A shutdown, or a store that refuses the message, is no death. The first cause is the one to report.
            Task uncounting = store.TransactAsync(session => session.SetAttemptsAsync(digest, deaths));
            await uncounting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }
}
