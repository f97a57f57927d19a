using System.Data.Common;
using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>
/// An open connection and its transaction, if it has one. Deferred statements travel together: before the next
/// statement that is not deferred, or with the commit.
/// </summary>
/// <param name="limit">How long one round trip may take. Null leaves that to the driver.</param>
internal sealed class Session(Store store, DbConnection connection, TimeSpan? limit) : IAsyncDisposable
{
    private List<Statement> deferred = [];

    /// <summary>A round trip that passed the limit, and still has the connection.</summary>
    private Task? abandoned;

    public Store Store => store;

    public DbConnection Connection => connection;

    /// <summary>The driver's object, where it needs one.</summary>
    public DbTransaction? Transaction { get; set; }

    // A little later than our own, so that the driver only has to clean up.
    private int? DriverSeconds => limit is { } span ? (int)span.TotalSeconds + 1 : null;

    public void Defer(Statement statement)
    {
        if (statement.Rows.Count > 0)
        {
            deferred.Add(statement);
        }
    }

    /// <summary>The list is filled by the next round trip.</summary>
    public List<T> Defer<T>(Statement query, Func<DbDataReader, T> read)
    {
        var rows = new List<T>();
        Defer(query with { Read = reader => rows.Add(read(reader)) });
        return rows;
    }

    public void DeferInsert(TableRows rows) => Defer(store.InsertStatement(rows));

    public async Task FlushAsync()
    {
        if (deferred.Count == 0)
        {
            return;
        }

        var statements = deferred;
        deferred = [];
        if (connection.CanCreateBatch)
        {
            await WithinLimitAsync(Statements.RunAsBatchAsync(connection, statements, DriverSeconds));
        }
        else
        {
            Statements.RunInTurn(connection, Transaction, statements);
        }
    }

    public async Task<int> ExecuteAsync(string sql, object? values = null)
    {
        await FlushAsync();
        return await WithinLimitAsync(connection.ExecuteAsync(sql, values, Transaction, DriverSeconds));
    }

    /// <summary>For upkeep that takes as long as the store is large.</summary>
    public async Task<int> ExecuteWithoutTimeoutAsync(string sql)
    {
        await FlushAsync();
        return await connection.ExecuteAsync(sql, transaction: Transaction, commandTimeout: 0);
    }

    public async Task<T?> FirstOrDefaultAsync<T>(string sql, object? values = null)
    {
        await FlushAsync();
        return await WithinLimitAsync(connection.QueryFirstOrDefaultAsync<T>(sql, values, Transaction, DriverSeconds));
    }

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null)
    {
        await FlushAsync();
        return (await WithinLimitAsync(connection.QueryAsync<T>(sql, values, Transaction, DriverSeconds))).AsList();
    }

    /// <summary>Rolls back what was not committed.</summary>
    public async ValueTask DisposeAsync()
    {
        var closing = CloseAsync();
        if (abandoned is null)
        {
            await closing.WaitAsync(limit ?? Timeout.InfiniteTimeSpan)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task CloseAsync()
    {
        await (abandoned ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await connection.DisposeAsync();
    }

    // On a dead link the driver would first try to cancel the statement, over the same link.
    private async Task<T> WithinLimitAsync<T>(Task<T> trip)
    {
        try
        {
            return await trip.WaitAsync(limit ?? Timeout.InfiniteTimeSpan);
        }
        catch (TimeoutException) when (!trip.IsFaulted)
        {
            abandoned = trip;
            throw store.GiveUp(limit!.Value);
        }
    }
}
