namespace GridWorkers.Pipeline.Storage;

/// <summary>
/// The database's time, which all workers share, without a round trip: this machine's clock, corrected by the last
/// comparison of the two.
/// </summary>
internal sealed class StoreClock(TimeProvider clock)
{
    /// <summary>A slower answer says too little of when it was given.</summary>
    private static readonly TimeSpan SlowestAnswer = TimeSpan.FromSeconds(1);

    private long skewTicks;

    /// <summary>How far this machine's clock is ahead of the database's.</summary>
    public TimeSpan Skew => new(Interlocked.Read(ref skewTicks));

    public DateTime Now => clock.GetUtcNow().UtcDateTime - Skew;

    public async Task<bool> CompareAsync(Session session)
    {
        await session.FlushAsync();
        var asked = clock.GetUtcNow().UtcDateTime;
        var theirs = await session.Store.NowAsync(session, clock);
        var took = clock.GetUtcNow().UtcDateTime - asked;
        if (took.Duration() >= SlowestAnswer)
        {
            return false;
        }

        // Only what the round trip cannot explain, so that equal clocks stay equal.
        var explained = Math.Clamp(theirs.Ticks, asked.Ticks, asked.Ticks + took.Duration().Ticks);
        Interlocked.Exchange(ref skewTicks, explained - theirs.Ticks);
        return true;
    }
}
