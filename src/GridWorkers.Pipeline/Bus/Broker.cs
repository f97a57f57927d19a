using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using GridWorkers.Contracts;
using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>A RabbitMQ server: how to reach it, and the exchanges and queues that it must have.</summary>
internal sealed class Broker
{
    /// <summary>RabbitMQ 4 takes 16 MiB; the rest is room for headers.</summary>
    public const int MaxBodyBytes = (16 << 20) - (64 << 10);

    /// <summary>Has no queue. A message to it shows whether the broker takes any.</summary>
    public const string ProbeExchange = "gridworkers-probe";

    /// <summary>Gets every event, so that a subscriber can bind by type and book.</summary>
    private const string TopicExchange = "gridworkers-events";

    // The crash guard ends a poisonous message long before this. Restarts alone could reach RabbitMQ 4's limit of 20.
    private const int DeliveryLimit = 1_000_000;

    // Whatever a broker can hold must get through, or the client would drop its connection on it again and again.
    private const uint MaxInboundBytes = 600 << 20;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(30);

    private readonly string host, virtualHost, user, password;
    private readonly ushort port;
    private readonly bool secure;

    public Broker(string address)
    {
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

    /// <summary>Where it is, without a password.</summary>
    public string Location => $"RabbitMQ at {host}:{port}";

    public static bool IsOutage(Exception exception) => exception switch
    {
        // A queue of the same name with other settings will not mend itself.
        OperationInterruptedException { ShutdownReason.ReplyCode: Constants.PreconditionFailed } => false,
        RabbitMQClientException or IOException or SocketException or TimeoutException or TaskCanceledException => true,
        _ => false,
    };

    /// <summary>A plain client connection, for what MassTransit does not offer.</summary>
    public Task<IConnection> ConnectAsync() => new ConnectionFactory
    {
        HostName = host,
        Port = port,
        VirtualHost = virtualHost,
        UserName = user,
        Password = password,
        Ssl = new SslOption(host, enabled: secure),
        AutomaticRecoveryEnabled = false,
        RequestedHeartbeat = Heartbeat,
        RequestedConnectionTimeout = TimeSpan.FromSeconds(5),
    }.CreateConnectionAsync();

    public async Task DeclareAsync()
    {
        await using var connection = await ConnectAsync();
        await DeclareAsync(connection, strict: false);
    }

    /// <summary>Declares every exchange and queue, so that a request waits for a worker that has never run.</summary>
    /// <param name="strict">Whether a queue with other settings is an error, as it is at the start.</param>
    public static async Task DeclareAsync(IConnection connection, bool strict)
    {
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync(ProbeExchange, ExchangeType.Fanout, durable: true);
        await channel.ExchangeDeclareAsync(TopicExchange, ExchangeType.Topic, durable: true);
        foreach (var type in MessageTypes.Events)
        {
            await channel.ExchangeDeclareAsync(type, ExchangeType.Fanout, durable: true);
            await channel.ExchangeBindAsync(TopicExchange, type, "");
        }

        foreach (var type in RequestQueues.Names)
        {
            await DeclareQueueAsync(connection, DeadLetters(type), new() { ["x-queue-type"] = "quorum" }, strict);
            await DeclareQueueAsync(connection, type, QueueArguments(type), strict);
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
        settings.Heartbeat(Heartbeat);
        if (secure)
        {
            settings.UseSsl(tls =>
            {
                // MassTransit would otherwise accept a certificate from any issuer.
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
                tls.ServerName = host;
                tls.Protocol = SslProtocols.None;
            });
        }
    }

    public static void Configure(IRabbitMqReceiveEndpointConfigurator endpoint, string type)
    {
        foreach (var (name, value) in QueueArguments(type))
        {
            endpoint.SetQueueArgument(name, value);
        }
    }

    public static string DeadLetters(string type) => $"{type}-dead";

    private static Dictionary<string, object?> QueueArguments(string type) => new()
    {
        ["x-queue-type"] = "quorum",
        ["x-delivery-limit"] = DeliveryLimit,
        ["x-dead-letter-exchange"] = DeadLetters(type),
    };

    // On a channel of its own, which a refusal closes.
    private static async Task DeclareQueueAsync(
        IConnection connection, string name, Dictionary<string, object?> arguments, bool strict)
    {
        await using var channel = await connection.CreateChannelAsync();
        try
        {
            await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true);
            await channel.QueueDeclareAsync(name, durable: true, exclusive: false, autoDelete: false, arguments);
            await channel.QueueBindAsync(name, name, "");
        }
        catch (OperationInterruptedException refusal) when (!strict && !IsOutage(refusal))
        {
            // Those who consume it or send to it report that.
        }
    }
}
