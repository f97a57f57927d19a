using System.Net;
using System.Net.Sockets;
using GridWorkers.TestServers;

namespace GridWorkers.EndToEnd.Tests;

public sealed class RelayTests
{
    [Fact]
    public async Task A_relay_counts_round_trips_and_loses_nothing_in_a_silence()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var relay = new Relay(((IPEndPoint)listener.LocalEndpoint).Port);
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, relay.Port);
        using var server = await listener.AcceptTcpClientAsync();
        static async Task<byte> PassAsync(TcpClient from, TcpClient to, byte value)
        {
            byte[] buffer = [value];
            await from.GetStream().WriteAsync(buffer);
            buffer[0] = 0;
            await to.GetStream().ReadExactlyAsync(buffer).AsTask().WaitAsync(Eventually.Deadline);
            return buffer[0];
        }

        await PassAsync(client, server, 1);
        await PassAsync(client, server, 2);
        await PassAsync(server, client, 3);
        relay.IsSilent = true;
        var held = PassAsync(client, server, 4);
        Assert.Equal(1, relay.RoundTrips);
        relay.IsSilent = false;

        Assert.Equal(4, await held);
        Assert.Equal(2, relay.RoundTrips);
    }
}
