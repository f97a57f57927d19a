using System.Net;
using System.Net.Sockets;

namespace GridWorkers.TestServers;

/// <summary>A loopback port that leads to another, over a link that can be slow or silent.</summary>
public sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource disposed = new();
    private volatile TaskCompletionSource? silence;
    private int roundTrips, connections, lastDead;

    public Relay(int targetPort)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = AcceptAsync(targetPort, disposed.Token);
    }

    public int Port { get; }

    /// <summary>While set, nothing passes and nothing is closed. What was held back passes afterwards.</summary>
    public bool IsSilent
    {
        get => silence is not null;
        set
        {
            if (value)
            {
                silence ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            }
            else
            {
                Interlocked.Exchange(ref silence, null)?.SetResult();
            }
        }
    }

    /// <summary>Added to each round trip.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>How often a client spoke first, or after its server, on all connections together.</summary>
    public int RoundTrips => Volatile.Read(ref roundTrips);

    /// <summary>The URL, with this port in place of its own.</summary>
    public string Reroute(string url) => new UriBuilder(url) { Port = Port }.Uri.AbsoluteUri;

    /// <summary>Silences the open connections for good, as a firewall that forgets them does. New ones work.</summary>
    public void SilenceOpenConnections() => Volatile.Write(ref lastDead, Volatile.Read(ref connections));

    public void Dispose()
    {
        disposed.Cancel();
        listener.Dispose();
    }

    private static bool IsEnd(Exception exception) =>
        exception is SocketException or IOException or ObjectDisposedException or OperationCanceledException;

    private async Task AcceptAsync(int targetPort, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                _ = RelayAsync(await listener.AcceptTcpClientAsync(stop), targetPort, stop);
            }
        }
        catch (Exception exception) when (IsEnd(exception))
        {
            // Disposed.
        }
    }

    private async Task RelayAsync(TcpClient accepted, int targetPort, CancellationToken stop)
    {
        var number = Interlocked.Increment(ref connections);
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        client.NoDelay = true;
        var hasAsked = false;

        async Task CopyAsync(NetworkStream from, NetworkStream to, bool isAsking)
        {
            var buffer = new byte[1 << 16];
            while (await ReadAsync(from, buffer, number, stop) is > 0 and var length)
            {
                var hadAsked = Interlocked.Exchange(ref hasAsked, isAsking);
                if (isAsking && !hadAsked)
                {
                    Interlocked.Increment(ref roundTrips);
                    await Task.Delay(Delay, stop);
                }

                await to.WriteAsync(buffer.AsMemory(0, length), stop);
            }
        }

        try
        {
            await server.ConnectAsync(IPAddress.Loopback, targetPort, stop);
            var near = client.GetStream();
            var far = server.GetStream();
            await await Task.WhenAny(CopyAsync(near, far, isAsking: true), CopyAsync(far, near, isAsking: false));
        }
        catch (Exception exception) when (IsEnd(exception))
        {
            // Closing both ends passes the failure on.
        }
    }

    // Silence holds back the end of a connection too.
    private async Task<int> ReadAsync(NetworkStream from, byte[] buffer, int connection, CancellationToken stop)
    {
        try
        {
            return await from.ReadAsync(buffer, stop);
        }
        finally
        {
            await (silence?.Task ?? Task.CompletedTask).WaitAsync(stop);
            await Task.Delay(connection <= Volatile.Read(ref lastDead) ? Timeout.Infinite : 0, stop);
        }
    }
}
