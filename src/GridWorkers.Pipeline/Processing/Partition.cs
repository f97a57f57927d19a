using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>A job that waits for its commit.</summary>
internal sealed record PendingJob(MessageContext Message, StatefulJob Job)
{
    public TaskCompletionSource<Answer> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Jobs of one partition, in order, that are committed together.</summary>
internal sealed record Batch(Partition Partition, List<PendingJob> Jobs)
{
    public long Bytes => Jobs.Sum(job => (long)job.Message.Delivery.Body.Length);

    /// <summary>Ends the jobs whose messages went back to their queue. Gives whether any is left.</summary>
    public bool DropWithdrawn()
    {
        Jobs.RemoveAll(job => job.Message.Delivery.Withdrawn.IsCancellationRequested && job.Done.TrySetCanceled());
        return Jobs.Count > 0;
    }

    public void Complete(Answer[] answers)
    {
        foreach (var (job, answer) in Jobs.Zip(answers))
        {
            job.Done.SetResult(answer);
        }
    }
}

/// <summary>One state, and the jobs that wait for it. The <see cref="Partitioner"/>'s lock guards it.</summary>
internal sealed class Partition(PartitionState state)
{
    /// <summary>Well below the messages in hand, so that the next are decoded while these are stored.</summary>
    private const int MaxBatch = 256, MaxBatchBytes = 2500 << 10;

    private readonly Queue<PendingJob> waiting = [];

    public PartitionState State => state;

    /// <summary>Whether a commit is under way or due. A partition is in one commit at a time.</summary>
    public bool IsBusy { get; set; }

    public long LastUse { get; set; }

    public bool HasWaiting => waiting.Count > 0;

    public void Add(PendingJob job) => waiting.Enqueue(job);

    public Batch TakeBatch()
    {
        var jobs = new List<PendingJob>();
        for (var bytes = 0L; jobs.Count < MaxBatch && bytes < MaxBatchBytes && waiting.TryDequeue(out var next);)
        {
            jobs.Add(next);
            bytes += next.Message.Delivery.Body.Length;
        }

        return new(this, jobs);
    }
}
