namespace GridWorkers.Pipeline.Processing;

/// <summary>A place in line. Disposing it lets the next message go, once all earlier ones have gone.</summary>
internal sealed class Turn(Task earlier, TaskCompletionSource passed) : IDisposable
{
    public Task Reached => earlier;

    public void Dispose()
    {
        if (earlier.IsCompleted)
        {
            passed.TrySetResult();
        }
        else
        {
            earlier.ContinueWith(_ => passed.TrySetResult(), TaskScheduler.Default);
        }
    }
}
