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

    /// <summary>Whether processes on other machines can use it too.</summary>
    public abstract bool IsShared { get; }

    /// <summary>How long a round trip may take where its caller does not say. Null leaves that to the driver.</summary>
    public TimeSpan? UsualLimit { get; set; }

    /// <summary>SQL for the database's own time.</summary>
    public abstract string NowSql { get; }

    /// <summary>What makes a query lock its rows, and leave out those that another transaction has locked.</summary>
    public abstract string SkipLocked { get; }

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
    public abstract Statement InsertStatement(TableRows rows);

    /// <summary>The statements that give entries their time of publication, and take them out of the outbox.</summary>
    public abstract Statement[] MarkSentStatements(IReadOnlyList<(long Seq, DateTime At)> sent);

    /// <summary>Writes a message's row of <c>payloads</c> in a way of its own, where that saves memory.</summary>
    public virtual bool TryStreamPayload(Session session, NewMessage message) => false;

    /// <summary>Gives the next places in the journal. Under a book's lock they follow all of that book's.</summary>
    public abstract Statement NextSeqsQuery(int count);

    /// <summary>Whether a row was refused because another has the same key.</summary>
    public abstract bool IsDuplicate(Exception exception);

    /// <summary>Whether the same work can succeed later. Only a fault in the data itself cannot.</summary>
    public abstract bool IsOutage(Exception exception);

    /// <summary>Whether an outage is only another transaction's lock, and so no fault of the database.</summary>
    public abstract bool IsContention(Exception exception);

    /// <summary>Whether one side stopped waiting for the other.</summary>
    public virtual bool IsTimeout(Exception exception) => exception is TimeoutException;

    /// <summary>Stops trusting the open connections, after one gave no answer. Gives the exception to throw.</summary>
    public virtual TimeoutException GiveUp(TimeSpan limit) =>
        new($"It gave no answer within {limit.TotalSeconds:F0} s.");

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

    /// <summary>Runs statements that each commit alone.</summary>
    /// <param name="limit">For each round trip. Default: <see cref="UsualLimit"/>.</param>
    public async Task<T> QueryAsync<T>(Func<Session, Task<T>> work, TimeSpan? limit = null)
    {
        limit ??= UsualLimit;
        await using var session = new Session(this, await ConnectAsync(limit), limit);
        var result = await work(session);
        await session.FlushAsync();
        return result;
    }

    /// <inheritdoc cref="QueryAsync" path="/param"/>
    public abstract Task<T> TransactAsync<T>(Func<Session, Task<T>> work, TimeSpan? limit = null);

    /// <summary>A transaction of deferred statements alone.</summary>
    public Task WriteAsync(Action<Session> defer) => TransactAsync(session =>
    {
        defer(session);
        return Task.FromResult(true);
    });

    public abstract ValueTask DisposeAsync();

    protected abstract ValueTask<DbConnection> ConnectAsync(TimeSpan? limit);
}
