using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

internal sealed class PostgresStore(PostgresAddress address) : Store
{
    /// <summary>How long a frozen process keeps its locks, at least. A book takes a few seconds to compute.</summary>
    private const int FrozenAfterSeconds = 10;

    /// <summary>The same for a command, which does not try again with more patience.</summary>
    private const int CommandFrozenAfterSeconds = 30;

    // Set for each transaction, since a pooler keeps nothing longer. Giving up on a lock frees the connection for
    // other books until the next try. A plan that was kept while a table was small would scan it once it has grown,
    // and the cost that forbids scans would switch the JIT on for those that are needed.
    private const string TransactionSettings =
        """
        SELECT set_config('idle_in_transaction_session_timeout', $1, true), set_config('lock_timeout', '3s', true),
            set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)
        """;

    // A process that froze halfway through a statement is not idle, so no timeout ends it.
    private const string EndFrozenWriters =
        """
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE usename = current_user AND application_name = current_setting('application_name')
            AND state = 'active' AND wait_event_type = 'Client' AND state_change < now() - make_interval(secs => @idle)
            AND datname = current_database()
            AND pid IN (SELECT pid FROM pg_locks
                WHERE relation = to_regclass('books') AND mode IN ('RowShareLock', 'RowExclusiveLock'))
        """;

    private const int RowsInUpdate = 100;
    private const string IdleTooLong = "25P03";

    private NpgsqlDataSource source = PostgresSource.Create(address.Settings);

    public override string Location => Settings.Host!.Contains(',')
        ? $"PostgreSQL at {Settings.Host}/{Settings.Database}"
        : $"PostgreSQL at {Settings.Host}:{Settings.Port}/{Settings.Database}";

    public override IReadOnlyList<string> IgnoredSettings => address.Ignored;

    public override bool IsShared => true;

    public override string NowSql => "now()";

    public override string SkipLocked => "FOR UPDATE SKIP LOCKED";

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
    public override Statement InsertStatement(TableRows rows)
    {
        var values = rows.Columns.Select(column => column.IsUtf8Text ? AsText(column.Name) : column.Name);
        var arrays = rows.Columns.Select((_, index) => $"${index + 1}");
        var sql = $"""
            INSERT INTO {rows.Table} ({rows.ColumnNames}) OVERRIDING SYSTEM VALUE
            SELECT {string.Join(", ", values)} FROM unnest({string.Join(", ", arrays)}) AS given ({rows.ColumnNames})
            """;
        return new(sql, [rows.AsArrays()]);
    }

    public override Statement[] MarkSentStatements(IReadOnlyList<(long Seq, DateTime At)> sent)
    {
        const string Mark =
            """
            UPDATE journal SET published_at = $2[array_position($1, seq)]
            WHERE seq = ANY($1) AND published_at IS NULL
            """;
        List<object?[]> lists =
        [
            .. sent.Chunk(RowsInUpdate).Select(chunk =>
                new object?[] { Array.ConvertAll(chunk, row => row.Seq), Array.ConvertAll(chunk, row => row.At) }),
        ];
        return [new(Mark, lists), new("DELETE FROM outbox WHERE seq = ANY($1)", lists.ConvertAll(list => list[..1]))];
    }

    public override Statement NextSeqsQuery(int count) =>
        Statement.Of("SELECT nextval('journal_seq_seq') FROM generate_series(1, $1) ORDER BY 1", count);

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

    public override bool IsContention(Exception exception) => exception is PostgresException
    {
        SqlState: PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DeadlockDetected,
    };

    // The server's notice of ending an idle transaction can be lost as the connection closes.
    public override bool IsTimeout(Exception exception) => exception is TimeoutException
        or PostgresException { SqlState: IdleTooLong }
        or NpgsqlException { InnerException: IOException };

    // A firewall that has forgotten one idle connection has forgotten them all.
    public override TimeoutException GiveUp(TimeSpan limit)
    {
        source.Clear();
        return base.GiveUp(limit);
    }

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
        await Interlocked.Exchange(ref source, PostgresSource.Create(Settings)).DisposeAsync();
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

    // BEGIN and COMMIT are plain statements, so that they need no round trips of their own.
    public override async Task<T> TransactAsync<T>(Func<Session, Task<T>> work, TimeSpan? limit = null)
    {
        var idle = Math.Max(FrozenAfterSeconds, (int?)(limit ?? UsualLimit)?.TotalSeconds ?? CommandFrozenAfterSeconds);
        async Task<T> RunAsync(Session session)
        {
            session.Defer(Statement.Of("BEGIN"));
            session.Defer(Statement.Of(TransactionSettings, $"{idle}s") with { Read = _ => { } });
            var result = await work(session);
            session.Defer(Statement.Of("COMMIT"));
            return result;
        }

        try
        {
            return await QueryAsync(RunAsync, limit);
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            await QueryAsync(session => session.ExecuteAsync(EndFrozenWriters, new { idle }));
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

    protected override async ValueTask<DbConnection> ConnectAsync(TimeSpan? limit)
    {
        var opening = source.OpenConnectionAsync();
        if (opening.IsCompleted || limit is not { } longest)
        {
            return await opening;
        }

        // The driver gives each of several hosts its own time, so it is left to finish, and to learn which is up.
        var late = opening.AsTask();
        try
        {
            return await late.WaitAsync(longest);
        }
        catch (TimeoutException) when (!late.IsFaulted)
        {
            _ = CloseAsync(late);
            throw GiveUp(longest);
        }
    }

    private static async Task CloseAsync(Task<NpgsqlConnection> opening) => await (await opening).DisposeAsync();
}
