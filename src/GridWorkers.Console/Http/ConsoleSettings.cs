using System.Net;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GridWorkers.OperatorConsole.Http;

internal sealed class ConsoleSettings
{
    public required IPEndPoint Address { get; init; }

    /// <summary>A store that is migrated, or that workers are about to migrate.</summary>
    public required string Database { get; init; }

    /// <summary>The broker to ask about its queues. Without one, the workers' last measurement is shown.</summary>
    public string? Broker { get; init; }

    public string? Token { get; init; }

    /// <summary>The age from which a book is shown as stale.</summary>
    public TimeSpan? MaxAge { get; init; }

    /// <summary>The health checks of the workers in this process, if there are any.</summary>
    public HealthCheckService? Workers { get; init; }

    public bool IsLoopback => IPAddress.IsLoopback(Address.Address);
}
