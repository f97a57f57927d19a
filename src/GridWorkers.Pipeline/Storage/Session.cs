using System.Data.Common;
using Dapper;

namespace GridWorkers.Pipeline.Storage;

/// <summary>An open connection and its transaction, if it has one.</summary>
internal sealed class Session(Store store, DbConnection connection, DbTransaction? transaction)
{
    public Store Store => store;

    public DbConnection Connection => connection;

    public Task<int> ExecuteAsync(string sql, object? values = null) =>
        connection.ExecuteAsync(sql, values, transaction);

    /// <summary>Inserts into several tables, in one round trip where the database is remote.</summary>
    public Task<int> InsertAsync(params TableRows[] tables) =>
        ExecuteEachAsync([.. tables.Select(store.InsertStatement)]);

    /// <summary>Runs each statement for each of its rows, whose values are <c>$1</c>, <c>$2</c> and so on.</summary>
    public Task<int> ExecuteEachAsync(params (string Sql, IReadOnlyList<object?[]> Rows)[] statements) =>
        connection.CanCreateBatch ? ExecuteAsBatchAsync(statements) : Task.FromResult(statements.Sum(ExecutePrepared));

    /// <summary>For upkeep that takes as long as the store is large.</summary>
    public Task<int> ExecuteWithoutTimeoutAsync(string sql) =>
        connection.ExecuteAsync(sql, transaction: transaction, commandTimeout: 0);

    public Task<T?> FirstOrDefaultAsync<T>(string sql, object? values = null) =>
        connection.QueryFirstOrDefaultAsync<T>(sql, values, transaction);

    public async Task<List<T>> ListAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(sql, values, transaction)).AsList();

    private async Task<int> ExecuteAsBatchAsync((string Sql, IReadOnlyList<object?[]> Rows)[] statements)
    {
        await using var batch = connection.CreateBatch();
        foreach (var (sql, rows) in statements)
        {
            foreach (var row in rows)
            {
                var command = batch.CreateBatchCommand();
                command.CommandText = sql;
                foreach (var value in row)
                {
                    var parameter = command.CreateParameter();
                    parameter.Value = value ?? DBNull.Value;
                    command.Parameters.Add(parameter);
                }

                batch.BatchCommands.Add(command);
            }
        }

        return await batch.ExecuteNonQueryAsync();
    }

    private int ExecutePrepared((string Sql, IReadOnlyList<object?[]> Rows) statement)
    {
        using var command = connection.CreateCommand();
        command.CommandText = statement.Sql;
        command.Transaction = transaction;
        var changed = 0;
        foreach (var row in statement.Rows)
        {
            while (command.Parameters.Count < row.Length)
            {
                var parameter = command.CreateParameter();
                parameter.ParameterName = $"${command.Parameters.Count + 1}";
                command.Parameters.Add(parameter);
            }

            for (var index = 0; index < row.Length; index++)
            {
                command.Parameters[index].Value = row[index] ?? DBNull.Value;
            }

            changed += command.ExecuteNonQuery();
        }

        return changed;
    }
}
