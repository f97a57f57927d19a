using System.Net;
using System.Net.Sockets;
using System.Text;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>
/// Answers <c>GET /live</c> and <c>GET /ready</c>. Two fixed answers do not justify the ASP.NET runtime, and HttpListener
/// refuses probes whose Host header differs from its address.
/// </summary>
internal sealed class HealthServer : IDisposable
{
    private readonly TcpListener listener;
    private readonly Func<Task<string?>> whyNotReady;
    private volatile bool closed;

    public HealthServer(IPEndPoint address, Func<Task<string?>> whyNotReady)
    {
        (listener, this.whyNotReady) = (new TcpListener(address), whyNotReady);
        try
        {
            listener.Start();
        }
        catch (SocketException exception)
        {
            throw new UnavailableException($"The health address {address} cannot be used: {exception.Message}");
        }

        _ = AcceptAsync();
    }

    public EndPoint Address => listener.LocalEndpoint;

    public void Dispose()
    {
        closed = true;
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (!closed)
        {
            try
            {
                _ = AnswerAsync(await listener.AcceptTcpClientAsync());
            }
            catch (Exception exception) when (exception is SocketException or ObjectDisposedException or InvalidOperationException)
            {
                await Task.Delay(100);
            }
        }
    }

    private async Task AnswerAsync(TcpClient client)
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(5));
        using (client)
        {
            try
            {
                var request = (await ReadHeadAsync(client.GetStream(), timeout.Token)).Split([' ', '?'], 3);
                var (status, text) = request switch
                {
                    ["GET" or "HEAD", "/live", _] => ("200 OK", "live"),
                    ["GET" or "HEAD", "/ready", _] =>
                        await whyNotReady() is { } reason ? ("503 Service Unavailable", reason) : ("200 OK", "ready"),
                    _ => ("404 Not Found", "Ask for /live or /ready."),
                };
                var head =
                    $"HTTP/1.1 {status}\r\nContent-Type: text/plain\r\nContent-Length: {text.Length + 1}\r\nConnection: close\r\n\r\n";
                await client.GetStream()
                    .WriteAsync(Encoding.ASCII.GetBytes(request[0] == "HEAD" ? head : $"{head}{text}\n"), timeout.Token);
            }
            catch (Exception exception) when (exception is IOException or OperationCanceledException)
            {
                // The prober has gone.
            }
        }
    }

    // Closing with part of the request unread would reset the connection.
    private static async Task<string> ReadHeadAsync(NetworkStream stream, CancellationToken timeout)
    {
        var (buffer, length) = (new byte[8192], 0);
        while (length < buffer.Length && !buffer.AsSpan(0, length).EndsWith("\r\n\r\n"u8)
            && await stream.ReadAsync(buffer.AsMemory(length), timeout) is > 0 and var read)
        {
            length += read;
        }

        return Encoding.ASCII.GetString(buffer, 0, length);
    }
}
