using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// The stored state that a partition's jobs share, and this process's copy of it. One transaction locks it, applies
/// some jobs and saves it. A transaction that fails may be run again from the lock.
/// </summary>
internal abstract class PartitionState
{
    /// <summary>Whether this process has a copy, which the store may or may not confirm.</summary>
    public abstract bool IsCached { get; }

    /// <summary>
    /// With the next round trip, locks the state if it is free and still equals the copy. The result then tells
    /// whether it did.
    /// </summary>
    public abstract Func<bool> LockIfUnchanged(Session session);

    /// <summary>Waits for other processes, and makes them wait until this transaction ends.</summary>
    public abstract Task LockAsync(Session session);

    /// <param name="seq">The place that the message will have in the journal.</param>
    public abstract Task<Outcome> ApplyAsync(Session session, MessageContext message, StatefulJob job, long seq);

    public abstract Task SaveAsync(Session session);

    /// <summary>The transaction has committed, so the next may start from what it saved.</summary>
    public abstract void Committed();
}
