namespace GridWorkers.Pipeline.Storage;

/// <summary>
/// Runs upkeep in steps that fit the disk. SQLite first writes each change to its write-ahead log, so even deleting
/// takes room. Once the disk has been full, the log is emptied before each step, and a step that fails is halved.
/// </summary>
internal sealed class ShrinkingSteps(Store store, int largest)
{
    private int size = largest;
    private bool isTight;

    /// <param name="step">Does up to so much work, in one transaction.</param>
    public async Task<T> RunAsync<T>(Func<int, Task<T>> step)
    {
        while (true)
        {
            if (isTight)
            {
                await store.QueryAsync(session => session.ExecuteAsync("PRAGMA wal_checkpoint(TRUNCATE)"));
            }

            try
            {
                return await step(size);
            }
            catch (Exception exception) when (FullDisk.Caused(exception) && (size > 1 || !isTight))
            {
                size = isTight ? size / 2 : size;
                isTight = true;
            }
        }
    }
}
