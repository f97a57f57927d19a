namespace GridWorkers.TestServers;

/// <summary>A PostgreSQL that nobody stops, so that tests can use it side by side. It starts at first use.</summary>
public sealed class SharedDatabase : IAsyncDisposable
{
    private readonly Servers servers = new();
    private readonly Lazy<Task> start;

    public SharedDatabase() => start = new(servers.StartDatabaseAsync);

    /// <summary>The address of a new, empty database.</summary>
    public async Task<string> NewAsync()
    {
        await start.Value;
        return await servers.NewDatabaseAsync();
    }

    public ValueTask DisposeAsync() => servers.DisposeAsync();
}
