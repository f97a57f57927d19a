using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks.Load;

/// <summary>A private RabbitMQ and PostgreSQL, and the command set up to use them.</summary>
internal sealed class Site(Servers servers, string database) : IAsyncDisposable
{
    public Servers Servers => servers;

    public Store Store { get; } = Store.At(database);

    public static async Task<Site> StartAsync()
    {
        var servers = new Servers();
        return new(servers, await servers.ResetAsync());
    }

    public Gridworkers Start(params string[] arguments)
    {
        var settings = new Dictionary<string, string>
        {
            ["GRIDWORKERS_DATABASE"] = database,
            ["GRIDWORKERS_BROKER"] = servers.BrokerUrl,
        };
        return new("/", settings, arguments) { KeptErrors = 1000 };
    }

    public Task<Gridworkers> ServeAsync() => Start("serve").SaysAsync("Serving");

    public Task<T?> QueryAsync<T>(string sql) => Store.QueryAsync(session => session.FirstOrDefaultAsync<T>(sql));

    public async ValueTask DisposeAsync()
    {
        await Store.DisposeAsync();
        await servers.DisposeAsync();
    }
}
