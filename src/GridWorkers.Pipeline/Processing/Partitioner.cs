using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Commits each partition's jobs in order. The jobs of all partitions that arrive during one commit share the next,
/// so a busy feed costs few disk flushes and a lone message waits for nothing. A partition that is locked, new to this
/// process, large or faulty commits apart, and holds no other back.
/// </summary>
internal sealed class Partitioner(Committer committer, StoreClock clock)
{
    /// <summary>A full order book takes about 1 MB decoded. The one idle longest is dropped.</summary>
    public const int MaxCached = 1024;

    private const int MaxSharedJobs = 512;

    /// <summary>A larger batch is worth a commit of its own, which can run beside the others.</summary>
    private const int MaxSharedBytes = 96 << 10;

    private readonly Lock gate = new();
    private readonly Dictionary<object, Partition> partitions = [];
    private readonly Queue<Partition> due = [];
    private bool isSharing;
    private long uses;

    /// <summary>The job has its place in the partition's order when this returns, before the task ends.</summary>
    public Task<Answer> CommitAsync(MessageContext message, StatefulJob job)
    {
        var pending = new PendingJob(message, job);
        var key = job.PartitionKey!;
        lock (gate)
        {
            if (!partitions.TryGetValue(key, out var partition))
            {
                MakeRoom();
                partitions[key] = partition = new(job.NewState(clock));
            }

            partition.LastUse = ++uses;
            partition.Add(pending);
            if (!partition.IsBusy)
            {
                Schedule(partition);
            }
        }

        return pending.Done.Task;
    }

    // Without the caller's context, whose trace would be lent to every later message.
    private static void Start(Func<Task> work) =>
        ThreadPool.UnsafeQueueUserWorkItem(run => _ = run(), work, preferLocal: false);

    private static bool IsCached(Batch batch) =>
        batch.Partition.State.IsCached && batch.Jobs.TrueForAll(job => job.Message.Delivery.Retries is null);

    private void MakeRoom()
    {
        var idle = partitions.Where(each => !each.Value.IsBusy);
        if (partitions.Count >= MaxCached && idle.Any())
        {
            partitions.Remove(idle.MinBy(each => each.Value.LastUse).Key);
        }
    }

    private void Schedule(Partition partition)
    {
        partition.IsBusy = true;
        due.Enqueue(partition);
        if (!isSharing)
        {
            isSharing = true;
            Start(ShareAsync);
        }
    }

    private void Release(Partition partition)
    {
        lock (gate)
        {
            partition.IsBusy = false;
            if (partition.HasWaiting)
            {
                Schedule(partition);
            }
        }
    }

    private List<Batch> TakeDue()
    {
        lock (gate)
        {
            var batches = new List<Batch>();
            for (var jobs = 0; jobs < MaxSharedJobs && due.TryDequeue(out var next); jobs += batches[^1].Jobs.Count)
            {
                batches.Add(next.TakeBatch());
            }

            isSharing = batches.Count > 0;
            return batches;
        }
    }

    private async Task ShareAsync()
    {
        while (TakeDue() is [_, ..] batches)
        {
            var shared = new List<Batch>();
            foreach (var batch in batches)
            {
                if (!batch.DropWithdrawn())
                {
                    Release(batch.Partition);
                }
                else if (!IsCached(batch))
                {
                    Start(() => CommitApartAsync(batch));
                }
                else if (batch.Bytes > MaxSharedBytes)
                {
                    Start(() => CommitTogetherAsync([batch]));
                }
                else
                {
                    shared.Add(batch);
                }
            }

            await (shared.Count > 0 ? CommitTogetherAsync(shared) : Task.CompletedTask);
        }
    }

    private async Task CommitTogetherAsync(List<Batch> batches)
    {
        foreach (var (batch, answers) in batches.Zip(await committer.TryCommitAsync(batches)))
        {
            if (answers is null)
            {
                Start(() => CommitApartAsync(batch));
            }
            else
            {
                batch.Complete(answers);
                Release(batch.Partition);
            }
        }
    }

    private async Task CommitApartAsync(Batch batch)
    {
        await CommitOrSplitAsync(batch);
        Release(batch.Partition);
    }

    private async Task CommitOrSplitAsync(Batch batch)
    {
        try
        {
            batch.Complete(await committer.CommitAsync(batch));
        }
        catch (Exception exception) when (batch.Jobs.Count == 1 || exception is OperationCanceledException)
        {
            batch.Jobs.ForEach(job => job.Done.SetException(exception));
        }
        catch (Exception)
        {
            // One message's fault must not fail those that happened to share its commit.
            foreach (var job in batch.Jobs)
            {
                await CommitOrSplitAsync(batch with { Jobs = [job] });
            }
        }
    }
}
