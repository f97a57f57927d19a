using System.Diagnostics;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>
/// Follows the journal in order, with none missed. Transactions commit their places out of order, and one that rolls
/// back leaves a gap for good. So a place counts as settled once every writer that was open when it was first seen has
/// ended: no lower place can appear after that.
/// </summary>
internal sealed class JournalTail(Store store) : IDisposable
{
    private const int PageSize = 500;

    // All followers together use one connection at a time.
    private readonly SemaphoreSlim turn = new(1);

    private long settled;
    private long lastLook;
    private (long Seq, List<string> Writers) pending = (0, []);

    public static TimeSpan Interval { get; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The next settled entries after a place, if there are any.</summary>
    public async Task<List<JournalEntry>> ReadAsync(long after, CancellationToken stop)
    {
        await turn.WaitAsync(stop);
        try
        {
            if (after >= settled && Stopwatch.GetElapsedTime(lastLook) >= Interval)
            {
                lastLook = Stopwatch.GetTimestamp();
                settled = await store.QueryAsync(SettleAsync);
            }

            return after >= settled
                ? []
                : await store.QueryAsync(session => session.OldestAsync(new(), after, settled, PageSize));
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    private async Task<long> SettleAsync(Session session)
    {
        var last = await session.LastSeqAsync();
        if (last <= settled)
        {
            // It is lower after a restore, whose new places have yet to settle.
            pending = (Math.Min(pending.Seq, last), pending.Writers);
            return last;
        }

        var writers = await store.OpenWritersAsync(session);
        if (writers.Intersect(pending.Writers).Any())
        {
            return settled;
        }

        var reached = writers.Count == 0 ? last : pending.Seq;
        pending = (last, writers);
        return reached;
    }
}
