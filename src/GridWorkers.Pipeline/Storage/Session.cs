using System.Data.Common;
using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>An open connection and its transaction, if it has one.</summary>
internal sealed class Session(Store store, DbConnection connection, DbTransaction? transaction)
{
    public Store Store => store;

    public Task<int> ExecuteAsync(string sql, object? values = null) => connection.ExecuteAsync(sql, values, transaction);

    /// <summary>Runs the statements for each row, in one round trip where the database is remote.</summary>
    public async Task<int> ExecuteBatchAsync(string[] statements, IReadOnlyList<Dictionary<string, object>> rows)
    {
        if (!connection.CanCreateBatch)
        {
            return await ExecuteAsync(string.Join(';', statements), rows);
        }

        await using var batch = connection.CreateBatch();
        foreach (var (sql, row) in rows.SelectMany(row => statements.Select(sql => (sql, row))))
        {
            var command = batch.CreateBatchCommand();
            command.CommandText = sql;
            foreach (var (name, value) in row)
            {
                var parameter = command.CreateParameter();
                (parameter.ParameterName, parameter.Value) = (name, value);
                command.Parameters.Add(parameter);
            }

            batch.BatchCommands.Add(command);
        }

        return await batch.ExecuteNonQueryAsync();
    }

    /// <summary>For upkeep that takes as long as the store is large.</summary>
    public Task<int> ExecuteWithoutTimeoutAsync(string sql) => connection.ExecuteAsync(sql, transaction: transaction, commandTimeout: 0);

    public Task<T?> FirstOrDefaultAsync<T>(string sql, object? values = null) =>
        connection.QueryFirstOrDefaultAsync<T>(sql, values, transaction);

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(sql, values, transaction)).AsList();
}
