using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace GridWorkers.Pipeline.Storage;

internal sealed class PostgresStore(NpgsqlConnectionStringBuilder address) : Store
{
    private readonly NpgsqlDataSource source = NpgsqlDataSource.Create(address);

    public override string Location => $"PostgreSQL at {address.Host}:{address.Port}/{address.Database}";

    public override string Dialect => "postgres";

    public override string MigrationLock => "SELECT pg_advisory_xact_lock(hashtext('gridworkers migrations'))";

    public override string CountVersionTables => "SELECT count(to_regclass('schema_versions'))";

    public override string AsText(string bytes) => $"convert_from({bytes}, 'UTF8')";

    public override string AsBytes(string text) => $"convert_to({text}, 'UTF8')";

    // Classes 22, 23 and 54 are bad data, a broken constraint and a size limit. Anything else, a revoked
    // password or a read-only replica included, is for an operator to mend, and fails no message.
    public override bool IsOutage(Exception exception) => exception switch
    {
        PostgresException refusal => refusal.SqlState[..2] is not ("22" or "23" or "54"),
        _ => exception is NpgsqlException or SocketException or IOException or TimeoutException
            || (exception.InnerException is { } cause && IsOutage(cause)),
    };

    public override Task CompactAsync() =>
        QueryAsync(session => session.ExecuteWithoutTimeoutAsync("VACUUM (ANALYZE) journal, payloads, positions, what_ifs"));

    public override ValueTask DisposeAsync() => source.DisposeAsync();

    protected override async ValueTask<DbConnection> ConnectAsync() => await source.OpenConnectionAsync();
}
