using System.Data.Common;
using System.Diagnostics;
using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace GridWorkers.Pipeline.Storage;

internal class SqliteStore(string path, ReadingLimits? limits = null) : Store
{
    private const int Busy = 5, Locked = 6, InputOutput = 10, DiskFull = 13;

    private const int StepsBetweenClockChecks = 100_000;

    // Each distinct string has its own pool, so a reader's limit never reaches a worker's connection.
    private readonly string connectionString =
        new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }
        + (limits is null ? "" : $";Default Timeout={limits.Seconds}");

    // SQLite has one writer. Queueing here is far quicker than its own sleep and retry.
    private readonly SemaphoreSlim writer = new(1);

    public override string Location => path;

    public override bool IsShared => false;

    public override string NowSql => "strftime('%Y-%m-%d %H:%M:%f', 'now')";

    // A transaction locks the whole file.
    public override string SkipLocked => "";

    public override string Dialect => "sqlite";

    // Every transaction begins IMMEDIATE, which is the lock.
    public override string MigrationLock => "SELECT 1";

    public override string CountTables(string name) => $"SELECT count(*) FROM sqlite_schema WHERE name = '{name}'";

    public override string AsText(string bytes) => $"CAST({bytes} AS text)";

    public override string AsBytes(string text) => $"CAST({text} AS blob)";

    public override string IsAmong(string list) => $"IN (SELECT value FROM json_each({list}))";

    public override object ListOf<T>(T[] values) => JsonSerializer.Serialize(values);

    public override string IsIndexed(string value) => $"= {value}";

    // The one writer commits its places in order.
    public override Task<List<string>> OpenWritersAsync(Session session) => Task.FromResult<List<string>>([]);

    public override Statement InsertStatement(TableRows rows)
    {
        var values = rows.Columns.Select(
            (column, index) => column.IsUtf8Text ? AsText($"${index + 1}") : $"${index + 1}");
        var sql = $"INSERT INTO {rows.Table} ({rows.ColumnNames}) VALUES ({string.Join(", ", values)})";
        return new(sql, rows.AsRows());
    }

    public override Statement[] MarkSentStatements(IReadOnlyList<(long Seq, DateTime At)> sent)
    {
        List<object?[]> rows = [.. sent.Select(row => new object?[] { row.Seq, row.At })];
        return
        [
            new("UPDATE journal SET published_at = $2 WHERE seq = $1 AND published_at IS NULL", rows),
            new("DELETE FROM outbox WHERE seq = $1", rows.ConvertAll(row => row[..1])),
        ];
    }

    public override bool TryStreamPayload(Session session, NewMessage message) =>
        SqliteBlobs.TryInsertPayload(session, message);

    // The one writer may count on from the highest place that was ever used.
    public override Statement NextSeqsQuery(int count) => Statement.Of(
        """
        WITH RECURSIVE steps (step) AS (SELECT 1 UNION ALL SELECT step + 1 FROM steps WHERE step < $1)
        SELECT step + (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'journal') FROM steps
        """,
        count);

    // With one writer, no other can store a row between a look and an insert.
    public override bool IsDuplicate(Exception exception) => false;

    public override bool IsOutage(Exception exception) =>
        exception is SqliteException { SqliteErrorCode: Busy or Locked or InputOutput or DiskFull };

    public override bool IsContention(Exception exception) =>
        exception is SqliteException { SqliteErrorCode: Busy or Locked };

    public override Task PrepareAsync() => QueryAsync(async session =>
        await session.FirstOrDefaultAsync<string>("PRAGMA journal_mode") == "wal"
            ? 0
            : await session.ExecuteAsync(
                "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL"));

    // The vacuum frees one page for each row that is read from it.
    public override Task CompactAsync() => QueryAsync(async session =>
    {
        var steps = new ShrinkingSteps(this, largest: 10_000);
        while (await session.FirstOrDefaultAsync<long>("PRAGMA freelist_count") is > 0 and var before)
        {
            await steps.RunAsync(pages => session.ListAsync<object>($"PRAGMA incremental_vacuum({pages})"));
            if (await session.FirstOrDefaultAsync<long>("PRAGMA freelist_count") >= before)
            {
                break;
            }
        }

        return await session.ExecuteAsync("PRAGMA wal_checkpoint(TRUNCATE)");
    });

    public override async Task<T> TransactAsync<T>(Func<Session, Task<T>> work, TimeSpan? limit = null)
    {
        async Task<T> RunAsync(Session session)
        {
            await using var transaction = await session.Connection.BeginTransactionAsync();
            session.Transaction = transaction;
            var result = await work(session);
            await session.FlushAsync();
            await transaction.CommitAsync();
            return result;
        }

        await writer.WaitAsync();
        try
        {
            return await QueryAsync(RunAsync, limit);
        }
        finally
        {
            writer.Release();
        }
    }

    public override ValueTask DisposeAsync()
    {
        // Closing the last connection folds the write-ahead log into the file, so that the file can be copied alone.
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        writer.Dispose();
        return ValueTask.CompletedTask;
    }

    protected override ValueTask<DbConnection> ConnectAsync(TimeSpan? limit)
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        if (limits is not null)
        {
            var opened = Stopwatch.GetTimestamp();
            SQLitePCL.raw.sqlite3_progress_handler(
                connection.Handle,
                StepsBetweenClockChecks,
                _ => Stopwatch.GetElapsedTime(opened).TotalSeconds > limits.Seconds ? 1 : 0,
                null);
        }

        return new(connection);
    }
}
