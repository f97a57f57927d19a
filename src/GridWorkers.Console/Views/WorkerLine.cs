using GridWorkers.Pipeline.Storage;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>A <c>serve</c> process that runs, or that ended lately without an orderly stop.</summary>
/// <param name="Runs">The names of its workers.</param>
internal sealed record WorkerLine(string Id, string Host, int ProcessId, string Release, string[] Runs)
{
    private const int MaxListed = 500;

    public bool OnBroker { get; init; }

    public DateTime StartedAt { get; init; }

    public DateTime LastSeenAt { get; init; }

    /// <summary>The age of its last sign of life.</summary>
    public double AgeSeconds { get; init; }

    public bool Alive { get; init; }

    /// <param name="now">By the database's clock.</param>
    public static async Task<List<WorkerLine>> ReadAsync(Session session, DateTime now) =>
    [
        .. from row in await session.WorkersAsync(now, MaxListed)
           orderby row.StartedAt
           select new WorkerLine(row.Id, row.Host, row.ProcessId, row.Release, row.Runs.Split(','))
           {
               OnBroker = row.OnBroker,
               StartedAt = row.StartedAt,
               LastSeenAt = row.SeenAt,
               AgeSeconds = Math.Round((now - row.SeenAt).TotalSeconds, 3),
               Alive = now - row.SeenAt <= WorkersTable.LostAfter,
           },
    ];
}
