using System.Collections.Concurrent;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>A solve outlives a lost connection. Its redelivery waits for it, and is no second solve or death.</summary>
internal sealed class RunningSolves
{
    private readonly ConcurrentDictionary<string, Task<Answer>> running = new();

    public async Task<Answer> RunAsync(MessageContext message, Func<Task<Answer>> solve)
    {
        if (message.Delivery.Redelivered && running.TryGetValue(message.Digest, out var earlier))
        {
            // One that was given up before it began leaves the work to this.
            await ((Task)earlier).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!earlier.IsCanceled)
            {
                return await earlier;
            }
        }

        var solving = solve();
        running[message.Digest] = solving;
        try
        {
            return await solving;
        }
        finally
        {
            running.TryRemove(new(message.Digest, solving));
        }
    }
}
