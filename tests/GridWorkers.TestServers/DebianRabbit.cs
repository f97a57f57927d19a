using System.Diagnostics;

namespace GridWorkers.TestServers;

/// <summary>RabbitMQ from Debian's package, with a folder and a port mapper of its own, all on loopback.</summary>
internal sealed class DebianRabbit(int port) : IBroker
{
    public const string Program = "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private const string Node = "gridworkers@localhost";

    // Erlang's schedulers would otherwise spin while idle, on the cores that the workers need.
    private const string ErlangFlags = "-start_epmd false +sbwt none +sbwtdcpu none +sbwtdio none";

    private readonly string folder = Directory.CreateTempSubdirectory("gridworkers-rabbit-").FullName;
    private readonly int mapperPort = Servers.FreePort(), clusterPort = Servers.FreePort();
    private Process? mapper, server;

    public async Task StartAsync()
    {
        await File.WriteAllTextAsync(
            $"{folder}/rabbitmq.conf",
            $"listeners.tcp.local = 127.0.0.1:{port}\ndistribution.listener.interface = 127.0.0.1\n"
            + $"default_user = {Servers.User}\ndefault_pass = {Servers.Password}\n"
            + "raft.wal_max_size_bytes = 32000000\n");
        await File.WriteAllTextAsync($"{folder}/plugins", "[].");
        mapper ??= Shell.Start($"{folder}/output", ["epmd", "-address", "127.0.0.1", "-port", $"{mapperPort}"]);
        server ??= Shell.Start($"{folder}/output", [Program], new()
        {
            ["HOME"] = folder,
            ["ERL_EPMD_PORT"] = $"{mapperPort}",
            ["RABBITMQ_NODENAME"] = Node,
            ["RABBITMQ_DIST_PORT"] = $"{clusterPort}",
            ["RABBITMQ_CONF_ENV_FILE"] = $"{folder}/no-environment",
            ["RABBITMQ_CONFIG_FILE"] = $"{folder}/rabbitmq.conf",
            ["RABBITMQ_ENABLED_PLUGINS_FILE"] = $"{folder}/plugins",
            ["RABBITMQ_MNESIA_BASE"] = $"{folder}/data",
            ["RABBITMQ_LOG_BASE"] = $"{folder}/log",
            ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = ErlangFlags,
        });
    }

    public Task ControlAsync(params string[] arguments) => Shell.RunAsync(
        $"{folder}/control",
        [
            "env",
            $"HOME={folder}",
            $"ERL_EPMD_PORT={mapperPort}",
            $"RABBITMQ_CONF_ENV_FILE={folder}/no-environment",
            $"RABBITMQ_CTL_ERL_ARGS={ErlangFlags} +S 1:1 -kernel inet_dist_use_interface {{127,0,0,1}}",
            "/usr/lib/rabbitmq/bin/rabbitmqctl",
            "--node",
            Node,
            .. arguments,
        ]);

    public async Task StopAsync()
    {
        if (server is not null)
        {
            await Shell.TerminateAsync(server);
            server.Dispose();
            server = null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        mapper?.Kill();
        mapper?.Dispose();
        Directory.Delete(folder, recursive: true);
    }
}
