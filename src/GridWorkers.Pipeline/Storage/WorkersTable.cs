using System.Text.Json;
using System.Text.Json.Serialization;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A row of <c>workers</c>: one <c>serve</c> process. The store sets its times.</summary>
internal sealed record WorkerRow
{
    public required string Id { get; init; }

    public required string Host { get; init; }

    public int ProcessId { get; init; }

    public required string Release { get; init; }

    /// <summary>The names of its workers, with commas between them.</summary>
    public required string Runs { get; init; }

    public bool OnBroker { get; init; }

    public DateTime StartedAt { get; init => field = DateTime.SpecifyKind(value, DateTimeKind.Utc); }

    public DateTime SeenAt { get; init => field = DateTime.SpecifyKind(value, DateTimeKind.Utc); }
}

/// <summary>The SQL of <c>workers</c> and <c>queue_depths</c>. Every time in them is by the database's clock.</summary>
internal static partial class WorkersTable
{
    /// <summary>How often a process gives a sign of life.</summary>
    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(3);

    /// <summary>A process that has missed five signs counts as lost, and a measurement this old as outdated.</summary>
    public static TimeSpan LostAfter { get; } = 5 * Interval;

    /// <summary>How long a lost process stays listed, so that an operator can see which it was.</summary>
    public static TimeSpan ForgottenAfter { get; } = TimeSpan.FromHours(1);

    public static Task<int> SignAsync(this Session session, WorkerRow worker) => session.ExecuteAsync(
        $"""
        INSERT INTO workers VALUES (@Id, @Host, @ProcessId, @Release, @Runs, @OnBroker, {Now(session)}, {Now(session)})
        ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at
        """,
        worker);

    public static Task<int> SignOffAsync(this Session session, string id) =>
        session.ExecuteAsync("DELETE FROM workers WHERE id = @id", new { id });

    public static async Task<int> ForgetLostWorkersAsync(this Session session)
    {
        var limit = await session.Store.NowAsync(session, TimeProvider.System) - ForgottenAfter;
        return await session.ExecuteAsync("DELETE FROM workers WHERE seen_at < @limit", new { limit });
    }

    /// <summary>Those that are not yet forgotten, the last seen first.</summary>
    public static Task<List<WorkerRow>> WorkersAsync(this Session session, DateTime now, int count) =>
        session.ListAsync<WorkerRow>(
            "SELECT * FROM workers WHERE seen_at >= @limit ORDER BY seen_at DESC LIMIT @count",
            new { limit = now - ForgottenAfter, count });

    public static Task<int> RecordQueuesAsync(this Session session, List<QueueDepth> queues) => session.ExecuteAsync(
        $"""
        INSERT INTO queue_depths VALUES (1, @depths, {Now(session)})
        ON CONFLICT (id) DO UPDATE SET depths = excluded.depths, measured_at = excluded.measured_at
        """,
        new { depths = JsonSerializer.Serialize(queues, DepthsJson.Default.ListQueueDepth) });

    /// <summary>Null where no worker has ever measured them.</summary>
    public static async Task<(List<QueueDepth> Queues, DateTime MeasuredAt)?> RecordedQueuesAsync(this Session session)
    {
        if (await session.FirstOrDefaultAsync<DepthsRow>("SELECT depths, measured_at FROM queue_depths") is not { } row)
        {
            return null;
        }

        var queues = JsonSerializer.Deserialize(row.Depths, DepthsJson.Default.ListQueueDepth)!;
        return (queues, DateTime.SpecifyKind(row.MeasuredAt, DateTimeKind.Utc));
    }

    private static string Now(Session session) => session.Store.NowSql;

    private sealed record DepthsRow
    {
        public required string Depths { get; init; }

        public DateTime MeasuredAt { get; init; }
    }

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
    [JsonSerializable(typeof(List<QueueDepth>))]
    private sealed partial class DepthsJson : JsonSerializerContext;
}
