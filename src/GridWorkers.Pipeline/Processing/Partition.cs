using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Commits one partition's messages in order. Those that arrive during a commit share the next one, so a burst costs
/// few disk flushes and a lone message waits for nothing.
/// </summary>
internal sealed class Partition(PartitionState state, Committer committer)
{
    /// <summary>Well below the messages in hand, so that the next are decoded while these are stored.</summary>
    private const int MaxBatch = 128, MaxBatchBytes = 2500 << 10;

    private readonly Lock gate = new();
    private readonly List<Item> waiting = [];
    private bool draining;

    public bool IsIdle => !Volatile.Read(ref draining);

    public Task<Answer> CommitAsync(MessageContext message, StatefulJob job)
    {
        var item = new Item(message, job, new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (gate)
        {
            waiting.Add(item);
            if (!draining)
            {
                draining = true;

                // Without the caller's context, whose trace would be lent to every later message.
                ThreadPool.UnsafeQueueUserWorkItem(partition => _ = partition.DrainAsync(), this, preferLocal: false);
            }
        }

        return item.Done.Task;
    }

    private async Task DrainAsync()
    {
        while (TakeBatch() is { Count: > 0 } batch)
        {
            await CommitBatchAsync(batch);
        }
    }

    private List<Item> TakeBatch()
    {
        lock (gate)
        {
            var count = 0;
            for (var bytes = 0L; count < Math.Min(waiting.Count, MaxBatch) && bytes < MaxBatchBytes; count++)
            {
                bytes += waiting[count].Message.Delivery.Body.Length;
            }

            var batch = waiting[..count];
            waiting.RemoveRange(0, batch.Count);
            draining = batch.Count > 0;
            return batch;
        }
    }

    private async Task CommitBatchAsync(List<Item> batch)
    {
        try
        {
            foreach (var (item, answer) in batch.Zip(await CommitInSpansAsync(batch)))
            {
                item.Done.SetResult(answer);
            }
        }
        catch (Exception exception) when (batch.Count == 1 || exception is OperationCanceledException)
        {
            batch.ForEach(item => item.Done.SetException(exception));
        }
        catch (Exception)
        {
            // One message's fault must not fail those that happened to share its commit.
            foreach (var item in batch)
            {
                await CommitBatchAsync([item]);
            }
        }
    }

    private async Task<Answer[]> CommitInSpansAsync(List<Item> batch)
    {
        var messages = batch.ConvertAll(item => item.Message);
        var spans = messages.ConvertAll(message => message.StartSpan("commit"));
        try
        {
            return await committer.CommitAsync(state, messages, batch.ConvertAll(item => item.Job));
        }
        finally
        {
            spans.ForEach(span => span?.Dispose());
        }
    }

    private sealed record Item(MessageContext Message, StatefulJob Job, TaskCompletionSource<Answer> Done);
}
