using System.Net;
using System.Net.Sockets;
using GridWorkers.TestServers;

namespace GridWorkers.EndToEnd.Tests;

public sealed class SilentCollectorTests : Scenario
{
    [Theory]
    [InlineData("grpc")]
    [InlineData("http/protobuf")]
    public async Task A_command_ends_without_the_collectors_answer_and_warns(string protocol)
    {
        using var collector = new TcpListener(IPAddress.Loopback, 0);
        collector.Start();
        Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{collector.LocalEndpoint}";
        Settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = protocol;

        // With this timeout only the wait at the end can give up an export.
        Settings["OTEL_EXPORTER_OTLP_TIMEOUT"] = $"{2 * Eventually.Deadline.TotalMilliseconds}";

        var run = await RunAsync("bucket", Folder.Sample("orderbook.json"));

        Assert.Contains("Telemetry was dropped: the OTLP collector did not take all traces, metrics, logs", run.Errors);
    }
}
