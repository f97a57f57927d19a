using System.Data.Common;

namespace GridWorkers.Pipeline.Storage;

/// <summary>The two ways of running a list of statements.</summary>
internal static class Statements
{
    /// <summary>In one round trip. The database skips the rest after an error.</summary>
    public static async Task<bool> RunAsBatchAsync(DbConnection connection, List<Statement> statements, int? seconds)
    {
        await using var batch = connection.CreateBatch();
        batch.Timeout = seconds ?? batch.Timeout;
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

        await using var reader = await batch.ExecuteReaderAsync();
        foreach (var read in statements.Where(each => each.Read is not null).SelectMany(Readers))
        {
            while (await reader.ReadAsync())
            {
                read(reader);
            }

            await reader.NextResultAsync();
        }

        return true;
    }

    /// <summary>For a database in this process.</summary>
    public static void RunInTurn(DbConnection connection, DbTransaction? transaction, List<Statement> statements)
    {
        foreach (var statement in statements)
        {
            using var command = connection.CreateCommand();
            command.CommandText = statement.Sql;
            command.Transaction = transaction;
            foreach (var row in statement.Rows)
            {
                Bind(command, row);
                using var reader = command.ExecuteReader();
                while (reader.Read())
                {
                    statement.Read!(reader);
                }
            }
        }
    }

    private static IEnumerable<Action<DbDataReader>> Readers(Statement query) => query.Rows.Select(_ => query.Read!);

    private static void Bind(DbCommand command, object?[] row)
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
    }
}
