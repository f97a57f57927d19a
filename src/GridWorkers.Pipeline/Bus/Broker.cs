using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using GridWorkers.OrderBooks;
using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>A RabbitMQ server: how to reach it, and what it must have.</summary>
internal sealed class Broker
{
    /// <summary>RabbitMQ 4 takes 16 MiB; the rest is room for headers.</summary>
    public const int MaxBodyBytes = (16 << 20) - (64 << 10);

    // Whatever a broker can hold must get through, or the client would drop its connection on it again and again.
    private const uint MaxInboundBytes = 600 << 20;

    /// <summary>The broker drops a connection, and hands its messages on, after three of these in silence.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(4);

    /// <summary>Longer, since a solve keeps its cores busy, and is dear to do twice.</summary>
    private static readonly TimeSpan SolveHeartbeat = TimeSpan.FromSeconds(30);

    // A blocked or frozen broker never answers a goodbye.
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(1);

    private readonly string host, virtualHost, user, password;
    private readonly ushort port;
    private readonly bool secure;

    /// <param name="books">Those that this process takes from queues of their own.</param>
    public Broker(string address, IReadOnlyList<BookKey>? books = null)
    {
        Topology = new(books ?? []);
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url)
            || url is not { Scheme: "amqp" or "amqps", Host: not "", Query: "", Fragment: "" })
        {
            throw new SettingsException(
                "The broker address cannot be read. Write amqp://user:password@host:5672/vhost or amqps://…, "
                + "with special characters percent-encoded.");
        }

        var given = Secrets.UserOf(url);
        user = given.Name ?? ConnectionFactory.DefaultUser;
        password = given.Password ?? ConnectionFactory.DefaultPass;
        host = url.IdnHost;
        secure = url.Scheme == "amqps";
        var defaultPort = secure ? AmqpTcpEndpoint.DefaultAmqpSslPort : Protocols.DefaultProtocol.DefaultPort;
        port = (ushort)(url.Port > 0 ? url.Port : defaultPort);
        virtualHost = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : "/";
    }

    public Topology Topology { get; }

    /// <summary>Where it is, without a password.</summary>
    public string Location => $"RabbitMQ at {host}:{port}";

    public static bool IsOutage(Exception exception) => exception switch
    {
        // A queue of the same name with other settings will not mend itself.
        OperationInterruptedException { ShutdownReason.ReplyCode: Constants.PreconditionFailed } => false,
        RabbitMQClientException or IOException or SocketException or TimeoutException or TaskCanceledException => true,
        _ => false,
    };

    /// <summary>A connection of RabbitMQ's own client.</summary>
    public Task<IConnection> ConnectAsync() => new ConnectionFactory
    {
        HostName = host,
        Port = port,
        VirtualHost = virtualHost,
        UserName = user,
        Password = password,
        Ssl = new SslOption(host, enabled: secure) { CertificateValidationCallback = ServerCertificate.Require },
        MaxInboundMessageBodySize = MaxInboundBytes,
        AutomaticRecoveryEnabled = false,
        RequestedHeartbeat = Heartbeat,
        RequestedConnectionTimeout = TimeSpan.FromSeconds(5),
    }.CreateConnectionAsync();

    public static async Task CloseAsync(IConnection connection)
    {
        async Task AbortAsync()
        {
            await connection.AbortAsync(CloseTimeout);
            await connection.DisposeAsync();
        }

        await AbortAsync().WaitAsync(CloseTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task DeclareAsync()
    {
        var connection = await ConnectAsync();
        try
        {
            await Topology.DeclareAsync(connection, strict: false);
        }
        finally
        {
            await CloseAsync(connection);
        }
    }

    public void Configure(IRabbitMqBusFactoryConfigurator bus) =>
        bus.Host(host, port, virtualHost, "gridworkers", Configure);

    private void Configure(IRabbitMqHostConfigurator settings)
    {
        settings.Username(user);
        settings.Password(password);
        settings.PublisherConfirmation = true;
        settings.MaxMessageSize(MaxInboundBytes);
        settings.Heartbeat(SolveHeartbeat);
        if (secure)
        {
            settings.UseSsl(tls =>
            {
                // MassTransit would otherwise accept a certificate from any issuer.
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
                tls.CertificateValidationCallback = ServerCertificate.Require;
                tls.ServerName = host;
                tls.Protocol = SslProtocols.None;
            });
        }
    }
}
