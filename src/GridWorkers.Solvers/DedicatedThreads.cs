namespace GridWorkers.Solvers;

/// <summary>
/// Spreads work over all cores on threads of its own, which leaves the thread pool free for order books.
/// </summary>
public static class DedicatedThreads
{
    public static Task<T> Start<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>
    /// The results by part. The caller fixes the parts, so that sums do not depend on the number of cores.
    /// </summary>
    public static T[] Map<T>(int parts, Func<int, T> work)
    {
        var results = new T[parts];
        var taken = -1;
        T[] Work()
        {
            for (int part; (part = Interlocked.Increment(ref taken)) < parts;)
            {
                results[part] = work(part);
            }

            return results;
        }

        var threads = Enumerable.Range(0, Math.Min(parts, Environment.ProcessorCount)).Select(_ => Start(Work));
        Task.WhenAll(threads).GetAwaiter().GetResult();
        return results;
    }
}
