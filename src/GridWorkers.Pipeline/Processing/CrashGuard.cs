using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Finds the message that kills its process. A redelivered message is counted in the store before it starts, and uncounted
/// when it ends in any orderly way, so a count that stays is a death. After one such death it runs apart from all other
/// suspects, so that a message that merely shared the process is never blamed again. First deliveries cost nothing.
/// </summary>
internal sealed class CrashGuard(Store store, Patience patience, CancellationToken stopping) : IDisposable
{
    public const int MaxDeaths = 3;

    private readonly SemaphoreSlim alone = new(1);

    /// <summary>Runs <paramref name="work"/>, or <paramref name="giveUp"/> for a message that has died too often.</summary>
    public async Task<T> WatchAsync<T>(string digest, Func<Task<T>> work, Func<Task<T>> giveUp)
    {
        var deaths = await patience.QueryAsync(session =>
            session.FirstOrDefaultAsync<int>("SELECT started FROM attempts WHERE digest = @digest", new { digest }));
        if (deaths > 0)
        {
            await alone.WaitAsync(stopping);
        }

        try
        {
            await patience.TransactAsync(session => CountAsync(session, digest, deaths + 1));
            var result = await (deaths < MaxDeaths ? work() : giveUp());
            await patience.TransactAsync(session => session.ExecuteAsync("DELETE FROM attempts WHERE digest = @digest", new { digest }));
            return result;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            await store.TransactAsync(session => CountAsync(session, digest, deaths));
            throw;
        }
        finally
        {
            if (deaths > 0)
            {
                alone.Release();
            }
        }
    }

    public void Dispose() => alone.Dispose();

    private static Task<int> CountAsync(Session session, string digest, int started) => session.ExecuteAsync(
        "INSERT INTO attempts VALUES (@digest, @started) ON CONFLICT (digest) DO UPDATE SET started = @started", new { digest, started });
}
