namespace GridWorkers.TestServers;

/// <summary>
/// A PostgreSQL and a RabbitMQ that nobody stops, so that tests can use them side by side. Each starts at first use.
/// </summary>
public sealed class SharedServers : IServers, IAsyncDisposable
{
    /// <summary>Starting <c>rabbitmqctl</c> costs far more than a virtual host, so one call makes many.</summary>
    private const int HostsPerCall = 16;

    private readonly Servers servers = new();
    private readonly Lazy<Task> databaseStart, brokerStart;
    private readonly Dictionary<int, Task> batches = [];
    private int hostsTaken;

    public SharedServers()
    {
        databaseStart = new(servers.StartDatabaseAsync);
        brokerStart = new(servers.StartBrokerAsync);
    }

    public async Task<string> NewDatabaseAsync()
    {
        await databaseStart.Value;
        return await servers.NewDatabaseAsync();
    }

    public async Task<string> EmptyBrokerAsync()
    {
        await brokerStart.Value;
        var number = Interlocked.Increment(ref hostsTaken) - 1;
        await BatchOf(number);
        return $"{servers.BrokerUrl}test-{number}";
    }

    /// <summary>Runs <c>rabbitmqctl</c>, which must touch only the test's own virtual host or user.</summary>
    public Task ControlBrokerAsync(params string[] arguments) => servers.ControlBrokerAsync(arguments);

    public ValueTask DisposeAsync() => servers.DisposeAsync();

    private Task BatchOf(int number)
    {
        var first = number - (number % HostsPerCall);
        lock (batches)
        {
            return batches.TryGetValue(first, out var batch) ? batch : batches[first] = AddHostsAsync(first);
        }
    }

    private Task AddHostsAsync(int first) => servers.ControlBrokerAsync(
        "eval",
        $"""
        lists:foreach(fun(Number) ->
            Host = list_to_binary("test-" ++ integer_to_list(Number)),
            User = <<"{Servers.User}">>,
            All = <<".*">>,
            ok = rabbit_vhost:add(Host, User),
            ok = rabbit_auth_backend_internal:set_permissions(User, Host, All, All, All, User)
        end, lists:seq({first}, {first + HostsPerCall - 1})).
        """);
}
