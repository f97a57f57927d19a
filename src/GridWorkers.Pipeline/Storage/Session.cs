using System.Data.Common;
using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>An open connection and its transaction, if it has one.</summary>
internal sealed class Session(Store store, DbConnection connection, DbTransaction? transaction)
{
    public Store Store => store;

    public Task<int> ExecuteAsync(string sql, object? values = null) => connection.ExecuteAsync(sql, values, transaction);

    /// <summary>For upkeep that takes as long as the store is large.</summary>
    public Task<int> ExecuteWithoutTimeoutAsync(string sql) => connection.ExecuteAsync(sql, transaction: transaction, commandTimeout: 0);

    public Task<T?> FirstOrDefaultAsync<T>(string sql, object? values = null) =>
        connection.QueryFirstOrDefaultAsync<T>(sql, values, transaction);

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(sql, values, transaction)).AsList();
}
