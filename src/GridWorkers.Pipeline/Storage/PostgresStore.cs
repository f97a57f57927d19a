using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

internal sealed class PostgresStore(PostgresAddress address) : Store
{
    /// <summary>How long a frozen process keeps its locks. The largest book takes a few seconds to compute.</summary>
    private const string FrozenAfter = "30s";

    // Set for each transaction, since a pooler keeps nothing longer. Giving up on a lock frees the connection for
    // other books until the next try. A plan that was kept while a table was small would scan it once it has grown,
    // and the cost that forbids scans would switch the JIT on for those that are needed.
    private const string TransactionSettings =
        $"""
        SELECT set_config('idle_in_transaction_session_timeout', '{FrozenAfter}', true),
            set_config('lock_timeout', '3s', true), set_config('enable_seqscan', 'off', true),
            set_config('jit', 'off', true)
        """;

    // A process that froze halfway through a statement is not idle, so no timeout ends it.
    private const string EndFrozenWriters =
        $"""
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE usename = current_user AND application_name = current_setting('application_name')
            AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - interval '{FrozenAfter}'
            AND datname = current_database()
            AND pid IN (SELECT pid FROM pg_locks WHERE relation = to_regclass('books') AND mode = 'RowExclusiveLock')
        """;

    private NpgsqlDataSource source = NpgsqlDataSource.Create(address.Settings);

    public override string Location => Settings.Host!.Contains(',')
        ? $"PostgreSQL at {Settings.Host}/{Settings.Database}"
        : $"PostgreSQL at {Settings.Host}:{Settings.Port}/{Settings.Database}";

    public override IReadOnlyList<string> IgnoredSettings => address.Ignored;

    public override string Dialect => "postgres";

    public override string MigrationLock =>
        "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(hashtext('gridworkers migrations'))";

    private NpgsqlConnectionStringBuilder Settings => address.Settings;

    public override string CountTables(string name) => $"SELECT count(to_regclass('{name}'))";

    public override string AsText(string bytes) => $"convert_from({bytes}, 'UTF8')";

    public override string AsBytes(string text) => $"convert_to({text}, 'UTF8')";

    public override string IsAmong(string list) => $"= ANY({list})";

    public override object ListOf<T>(T[] values) => values;

    // With =, the planner may walk the whole primary key in the hope of an early match.
    public override string IsIndexed(string value) => $"BETWEEN {value} AND {value}";

    // Taking a place locks the sequence until the transaction ends, even before it has a transaction ID.
    public override Task<List<string>> OpenWritersAsync(Session session) => session.ListAsync<string>(
        """
        SELECT virtualtransaction FROM pg_locks
        WHERE relation = 'journal_seq_seq'::regclass AND mode = 'RowExclusiveLock'
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
        """);

    // An array for each column makes it one statement, however many rows there are.
    public override (string Sql, IReadOnlyList<object?[]> Rows) InsertStatement(TableRows rows)
    {
        var values = rows.Columns.Select(column => column.IsUtf8Text ? AsText(column.Name) : column.Name);
        var arrays = rows.Columns.Select((_, index) => $"${index + 1}");
        var sql = $"""
            INSERT INTO {rows.Table} ({rows.ColumnNames}) OVERRIDING SYSTEM VALUE
            SELECT {string.Join(", ", values)} FROM unnest({string.Join(", ", arrays)}) AS given ({rows.ColumnNames})
            """;
        return (sql, [[.. rows.Columns.Select((column, index) => ColumnArray(column, rows.Values, index))]]);
    }

    public override Task<List<long>> ReserveSeqsAsync(Session session, int count) => session.ListAsync<long>(
        "SELECT nextval('journal_seq_seq') FROM generate_series(1, @count) ORDER BY 1", new { count });

    public override Task<DateTime> NowAsync(Session session, TimeProvider own) =>
        session.FirstOrDefaultAsync<DateTime>("SELECT clock_timestamp()");

    public override bool IsDuplicate(Exception exception) =>
        exception is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    // Classes 22, 23 and 54 are bad data, a broken constraint and a size limit. Anything else, a revoked
    // password or a read-only replica included, is for an operator to mend, and fails no message.
    public override bool IsOutage(Exception exception) => exception switch
    {
        PostgresException refusal => refusal.SqlState[..2] is not ("22" or "23" or "54"),
        _ => exception is NpgsqlException or SocketException or IOException or TimeoutException
            || (exception.InnerException is { } cause && IsOutage(cause)),
    };

    /// <summary>A pooler tells its clients a process ID of its own, and cannot keep prepared statements.</summary>
    public override async Task PrepareAsync()
    {
        await using (var connection = await source.OpenConnectionAsync())
        {
            await using var command = new NpgsqlCommand("SELECT pg_backend_pid()", connection);
            if (Settings.MaxAutoPrepare == 0 || Equals(await command.ExecuteScalarAsync(), connection.ProcessID))
            {
                return;
            }
        }

        Settings.MaxAutoPrepare = 0;
        await Interlocked.Exchange(ref source, NpgsqlDataSource.Create(Settings)).DisposeAsync();
    }

    public override async Task RequireUnicodeAsync()
    {
        var encoding = await QueryAsync(session => session.FirstOrDefaultAsync<string>("SHOW server_encoding"));
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new UnavailableException(
                $"{Location} has the encoding {encoding}, which cannot hold every message. Create a database with "
                + "ENCODING 'UTF8', and move what is stored there with pg_dump.");
        }
    }

    public override Task CompactAsync() => QueryAsync(session => session.ExecuteWithoutTimeoutAsync(
        "VACUUM (ANALYZE) journal, payloads, positions, claims, checkpoints, what_ifs"));

    public override async Task<T> TransactAsync<T>(Func<Session, Task<T>> work)
    {
        try
        {
            return await base.TransactAsync(async session =>
            {
                await session.ExecuteAsync(TransactionSettings);
                return await work(session);
            });
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            await QueryAsync(session => session.ExecuteAsync(EndFrozenWriters));
            throw;
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // After a failover the open connections still lead to the old primary.
            source.Clear();
            (source as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
            throw;
        }
    }

    public override ValueTask DisposeAsync() => source.DisposeAsync();

    protected override async ValueTask<DbConnection> ConnectAsync() => await source.OpenConnectionAsync();

    private static Array ColumnArray(Column column, IReadOnlyList<object?[]> rows, int index)
    {
        var type = column.Type.IsValueType ? typeof(Nullable<>).MakeGenericType(column.Type) : column.Type;
        var array = Array.CreateInstance(type, rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            array.SetValue(rows[row][index], row);
        }

        return array;
    }
}
