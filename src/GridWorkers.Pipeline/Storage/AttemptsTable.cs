namespace GridWorkers.Pipeline.Storage;

/// <summary>The SQL of <c>attempts</c>: how often a redelivered message was started and never ended.</summary>
internal static class AttemptsTable
{
    public static Task<int> AttemptsAsync(this Session session, string digest) =>
        session.FirstOrDefaultAsync<int>("SELECT started FROM attempts WHERE digest = @digest", new { digest });

    public static Task<int> SetAttemptsAsync(this Session session, string digest, int started) => session.ExecuteAsync(
        "INSERT INTO attempts VALUES (@digest, @started) ON CONFLICT (digest) DO UPDATE SET started = @started",
        new { digest, started });

    /// <summary>Takes back one start, unless the count is down to <paramref name="least"/> already.</summary>
    public static Task<int> UncountAttemptAsync(this Session session, string digest, int least) => session.ExecuteAsync(
        "UPDATE attempts SET started = started - 1 WHERE digest = @digest AND started > @least", new { digest, least });

    public static Task<int> ForgetAttemptsAsync(this Session session, string digest) =>
        session.ExecuteAsync("DELETE FROM attempts WHERE digest = @digest", new { digest });
}
