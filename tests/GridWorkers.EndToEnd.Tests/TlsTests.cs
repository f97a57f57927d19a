using System.Net;
using System.Net.Sockets;
using GridWorkers.Pipeline;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using Npgsql;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.EndToEnd.Tests;

public sealed class TlsTests(SharedServers servers) : Scenario
{
    [Theory]
    [InlineData("PGSSLMODE", "verify-full", "the server has no TLS")]
    [InlineData("PGCHANNELBINDING", "require", "The store cannot be used")]
    public async Task A_plain_database_is_refused_where_a_variable_demands_more(string name, string value, string cause)
    {
        RequireServers();
        Settings[name] = value;

        var run = await Start("list", "--database", await servers.NewDatabaseAsync()).EndAsync(1);

        Assert.Contains(cause, run.Errors);
        Assert.DoesNotContain(Servers.Password, run.Errors);
    }

    [Fact]
    public async Task A_database_needs_a_trusted_issuer_and_for_verify_full_the_right_name()
    {
        RequireServers();
        var plain = new Uri(await servers.NewDatabaseAsync());
        using var front = new TlsFront(plain.Port);
        using var stranger = new TlsFront(plain.Port);
        async Task<string?> RefusalAsync(string host, string mode, string roots)
        {
            var root = roots == "system" ? roots : Here.Write("root.pem", roots);
            var address = $"postgresql://{plain.UserInfo}@{host}:{front.Port}{plain.AbsolutePath}"
                + $"?sslnegotiation=direct&sslmode={mode}&sslrootcert={root}";
            await using var source = PostgresSource.Create(PostgresAddress.Parse(address).Settings);
            try
            {
                await using var connection = await source.OpenConnectionAsync();
                return null;
            }
            catch (NpgsqlException exception)
            {
                return TlsFailure.Cause(exception) ?? $"{exception}";
            }
        }

        Assert.Null(await RefusalAsync("127.0.0.1", "verify-full", front.CertificatePem));
        Assert.Null(await RefusalAsync("localhost", "require", front.CertificatePem));
        Assert.Contains("but for 127.0.0.1", await RefusalAsync("localhost", "verify-full", front.CertificatePem));
        Assert.Contains("not trusted", await RefusalAsync("127.0.0.1", "verify-full", "system"));
        Assert.Contains("TLS certificate", await RefusalAsync("127.0.0.1", "require", stranger.CertificatePem));
        Assert.Contains("holds no certificate", await RefusalAsync("127.0.0.1", "require", "text"));
    }

    [Fact]
    public async Task The_check_of_a_certificate_names_an_untrusted_issuer_through_the_brokers_client()
    {
        using var front = new TlsFront(Servers.FreePort());
        var factory = new ConnectionFactory
        {
            HostName = "127.0.0.1",
            Port = front.Port,
            Ssl = new("127.0.0.1", enabled: true) { CertificateValidationCallback = ServerCertificate.Require },
        };

        var refusal = await Assert.ThrowsAsync<BrokerUnreachableException>(() => factory.CreateConnectionAsync());

        Assert.Contains("not trusted (CN=GridWorkers tests)", refusal.GetBaseException().Message);
    }

    [Fact]
    public async Task A_broker_without_tls_is_named_as_that()
    {
        RequireServers();
        Settings["GRIDWORKERS_DATABASE"] = await servers.NewDatabaseAsync();
        using var broker = new TcpListener(IPAddress.Loopback, 0);
        broker.Start();
        var run = Start("run", Day, "--broker", $"amqps://u:hunter2@{broker.LocalEndpoint}");

        // RabbitMQ answers what it does not understand with its protocol's header, and hangs up.
        using var client = await broker.AcceptSocketAsync().WaitAsync(Eventually.Deadline);
        await client.SendAsync("AMQP\0\0\t\u0001"u8.ToArray());
        client.Shutdown(SocketShutdown.Send);
        await run.EndAsync(1);

        Assert.Contains("no TLS on this port", run.Errors);
        Assert.DoesNotContain("hunter2", run.Errors);
    }
}
