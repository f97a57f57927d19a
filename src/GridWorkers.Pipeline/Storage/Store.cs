using System.Data.Common;
using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>
/// The door to a database, and the few things in which SQLite and PostgreSQL differ. All other SQL is shared.
/// </summary>
internal abstract class Store : IAsyncDisposable
{
    static Store() => DefaultTypeMap.MatchNamesWithUnderscores = true;

    /// <summary>Where the store is, without a password.</summary>
    public abstract string Location { get; }

    /// <summary>The settings in its address that have no effect here.</summary>
    public virtual IReadOnlyList<string> IgnoredSettings => [];

    /// <summary>The folder of its migrations.</summary>
    public abstract string Dialect { get; }

    /// <summary>A statement that makes other processes wait until this transaction has migrated.</summary>
    public abstract string MigrationLock { get; }

    /// <summary>PostgreSQL for a URL or an Npgsql string, and otherwise the SQLite file of that path.</summary>
    public static Store At(string address) =>
        PostgresAddress.Matches(address) ? new PostgresStore(PostgresAddress.Parse(address)) : new SqliteStore(address);

    /// <summary>The store on connections of its own, whose queries are cut at the limit. It migrates nothing.</summary>
    public static Store At(string address, ReadingLimits limits)
    {
        if (!PostgresAddress.Matches(address))
        {
            return new SqliteStore(address, limits);
        }

        var parsed = PostgresAddress.Parse(address);
        var settings = parsed.Settings;
        settings.MinPoolSize = 0;
        settings.MaxPoolSize = limits.Connections;
        settings.Timeout = limits.Seconds;
        settings.CommandTimeout = limits.Seconds;

        // A plan made for one filter can be very slow for another.
        settings.MaxAutoPrepare = 0;
        return new PostgresStore(parsed);
    }

    /// <summary>The store at the address, migrated and ready to read. It needs no bus and no host.</summary>
    public static async Task<Store> OpenAsync(string address)
    {
        var store = At(address);
        try
        {
            await Migrations.UpgradeAsync(store);
            return store;
        }
        catch
        {
            await store.DisposeAsync();
            throw;
        }
    }

    /// <summary>Whether there is anything to open, without making a new SQLite file.</summary>
    public static bool Exists(string address) => PostgresAddress.Matches(address) || File.Exists(address);

    /// <summary>A query that gives 1 where the table exists, and else 0.</summary>
    public abstract string CountTables(string name);

    /// <summary>SQL that turns UTF-8 bytes into text, so that large JSON never becomes a .NET string.</summary>
    public abstract string AsText(string bytes);

    public abstract string AsBytes(string text);

    /// <summary>SQL for "is one of" a parameter that <see cref="ListOf"/> made.</summary>
    public abstract string IsAmong(string list);

    public abstract object ListOf<T>(T[] values);

    /// <summary>SQL for "equals" that makes <c>ORDER BY column, seq</c> use the index with that column.</summary>
    public abstract string IsIndexed(string value);

    /// <summary>The open transactions that may still commit a place in the journal below a visible one.</summary>
    public abstract Task<List<string>> OpenWritersAsync(Session session);

    /// <summary>The statement that inserts the rows, and the values for each run of it.</summary>
    public abstract (string Sql, IReadOnlyList<object?[]> Rows) InsertStatement(TableRows rows);

    /// <summary>The next places in the journal, rising. Under a book's lock they follow all of that book's.</summary>
    public abstract Task<List<long>> ReserveSeqsAsync(Session session, int count);

    /// <summary>Whether a row was refused because another has the same key.</summary>
    public abstract bool IsDuplicate(Exception exception);

    /// <summary>Whether the same work can succeed later. Only a fault in the data itself cannot.</summary>
    public abstract bool IsOutage(Exception exception);

    /// <summary>Gives the space of deleted rows back.</summary>
    public abstract Task CompactAsync();

    /// <summary>The one clock that all workers share.</summary>
    /// <param name="own">That of this machine, which is also an SQLite file's.</param>
    public virtual Task<DateTime> NowAsync(Session session, TimeProvider own) =>
        Task.FromResult(own.GetUtcNow().UtcDateTime);

    /// <summary>Makes the database ready for its first migration.</summary>
    public virtual Task PrepareAsync() => Task.CompletedTask;

    /// <summary>Throws where some text could not be stored.</summary>
    public virtual Task RequireUnicodeAsync() => Task.CompletedTask;

    /// <summary>Throws what a commit would, and changes nothing.</summary>
    public Task ProbeWritableAsync() =>
        TransactAsync(session => session.ExecuteAsync("DELETE FROM outbox WHERE seq < 0"));

    /// <summary>Runs statements that each commit alone.</summary>
    public async Task<T> QueryAsync<T>(Func<Session, Task<T>> work)
    {
        await using var connection = await ConnectAsync();
        return await work(new Session(this, connection, null));
    }

    public virtual async Task<T> TransactAsync<T>(Func<Session, Task<T>> work)
    {
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var result = await work(new Session(this, connection, transaction));
        await transaction.CommitAsync();
        return result;
    }

    public abstract ValueTask DisposeAsync();

    protected abstract ValueTask<DbConnection> ConnectAsync();
}
