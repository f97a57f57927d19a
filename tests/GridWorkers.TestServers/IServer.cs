namespace GridWorkers.TestServers;

/// <summary>A server that keeps its port and its data when it is stopped and started again.</summary>
public interface IServer : IAsyncDisposable
{
    Task StartAsync();

    Task StopAsync();
}
