using System.Net;
using System.Net.Sockets;
using GridWorkers.Contracts;
using Npgsql;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.TestServers;

/// <summary>
/// A PostgreSQL and a RabbitMQ that can be stopped, started at first use. Tests that share them run one at a time.
/// </summary>
public sealed class Servers : IServers, IAsyncDisposable
{
    public const string User = "tester", Password = "only-for-tests";

    private const int FirstPort = 12_000, PortCount = 20_000;

    // At random, so that test processes keep apart.
    private static int lastPortOffset = Random.Shared.Next(PortCount);

    private readonly int databasePort = FreePort(), brokerPort = FreePort();
    private IServer? database;
    private IBroker? broker;

    /// <summary>Why there can be no servers on this machine, or null.</summary>
    public static string? WhyUnavailable =>
        UseDocker || (DebianPostgres.Programs is not null && File.Exists(DebianRabbit.Program))
            ? null
            : "Needs a Docker engine, or Debian's postgresql and rabbitmq-server. infra/test.sh installs the latter.";

    /// <summary>CI and <c>infra/test.sh</c> fail where a developer's plain run skips.</summary>
    public static bool AreRequired =>
        Choice is not null || Environment.GetEnvironmentVariable("CI") is not (null or "" or "false");

    public string BrokerUrl => $"amqp://{User}:{Password}@127.0.0.1:{brokerPort}/";

    private static string? Choice => Environment.GetEnvironmentVariable("GRIDWORKERS_TEST_SERVERS");

    private static bool UseDocker => Choice is null
        ? Environment.GetEnvironmentVariable("DOCKER_HOST") is not (null or "") || Path.Exists("/var/run/docker.sock")
        : Choice == "docker";

    /// <summary>Never the same twice, and below those that the system may give to any connection meanwhile.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = FirstPort + (Interlocked.Increment(ref lastPortOffset) % PortCount);
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next one may be free.
            }
        }
    }

    /// <summary>Both servers up, with no queues, and the address of a new, empty database.</summary>
    public async Task<string> ResetAsync()
    {
        await Task.WhenAll(StartDatabaseAsync(), EmptyBrokerAsync());
        return await NewDatabaseAsync();
    }

    public async Task<string> EmptyBrokerAsync()
    {
        await StartBrokerAsync();
        await using var connection = await ConnectToBrokerAsync();
        await using var channel = await connection.CreateChannelAsync();
        foreach (var queue in MessageTypes.Requests.Append(Subscriber.Queue))
        {
            await channel.QueueDeleteAsync(queue);
        }

        return BrokerUrl;
    }

    public async Task<string> NewDatabaseAsync()
    {
        await StartDatabaseAsync();
        var name = $"test_{Guid.NewGuid():N}";
        await using var source = NpgsqlDataSource.Create(
            $"Host=127.0.0.1;Port={databasePort};Username=postgres;Password={Password};GssEncryptionMode=Disable");
        await using var create = source.CreateCommand($"CREATE DATABASE {name}");
        await create.ExecuteNonQueryAsync();
        return $"postgresql://postgres:{Password}@127.0.0.1:{databasePort}/{name}";
    }

    public Task StartDatabaseAsync() =>
        (database ??= UseDocker ? ContainerServer.Postgres(databasePort) : new DebianPostgres(databasePort))
            .StartAsync();

    public Task StopDatabaseAsync() => database!.StopAsync();

    public async Task StartBrokerAsync()
    {
        await (broker ??= UseDocker ? ContainerServer.Rabbit(brokerPort) : new DebianRabbit(brokerPort)).StartAsync();
        await Eventually.TrueAsync(BrokerAnswersAsync);
    }

    public Task StopBrokerAsync() => broker!.StopAsync();

    public Task ControlBrokerAsync(params string[] arguments) => broker!.ControlAsync(arguments);

    public Task<IConnection> ConnectToBrokerAsync() => ConnectAsync(BrokerUrl);

    public async ValueTask DisposeAsync()
    {
        foreach (var server in new[] { broker, database }.OfType<IServer>())
        {
            await server.DisposeAsync();
        }
    }

    internal static Task<IConnection> ConnectAsync(string brokerUrl) =>
        new ConnectionFactory { Uri = new Uri(brokerUrl), AutomaticRecoveryEnabled = false }.CreateConnectionAsync();

    private async Task<bool> BrokerAnswersAsync()
    {
        try
        {
            await using var connection = await ConnectToBrokerAsync();
            return true;
        }
        catch (BrokerUnreachableException)
        {
            await Task.Delay(200);
            return false;
        }
    }
}
