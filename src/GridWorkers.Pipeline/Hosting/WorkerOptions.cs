using System.Net;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;

namespace GridWorkers.Pipeline.Hosting;

internal sealed record WorkerOptions
{
    public const string DefaultDatabase = "gridworkers.db";

    /// <summary>An AMQP address, or null for the bus in memory.</summary>
    public string? Broker { get; init; }

    /// <summary>A PostgreSQL address, or the path of an SQLite file.</summary>
    public string Database { get; init; } = DefaultDatabase;

    /// <summary>The workers that take messages in this process.</summary>
    public IReadOnlyList<string> Workers { get; init; } = RequestConsumers.Workers;

    /// <summary>The books that it takes from queues of their own, in place of those that books share.</summary>
    public IReadOnlyList<BookKey> Books { get; init; } = [];

    /// <summary>How far past its receipt a snapshot or update may be dated. Default: five minutes.</summary>
    public TimeSpan? MaxAhead { get; init; }

    /// <summary>The age from which a book is too old to trade on. Default: none.</summary>
    public TimeSpan? MaxAge { get; init; }

    /// <summary>How long an update may be held before its book is stale. Default: for ever.</summary>
    public TimeSpan? MaxGap { get; init; }

    /// <summary>Where to offer <c>/live</c> and <c>/ready</c>, if at all.</summary>
    public IPEndPoint? Health { get; init; }

    /// <summary>Whether the process sends one request and ends, so that without a broker it needs no queues.</summary>
    public bool IsOneShot { get; init; }

    /// <summary>A service waits for servers that are not up at the start; a command fails.</summary>
    public bool WaitForServers { get; init; }

    // A record would print its addresses, passwords and all.
    public override string ToString() => nameof(WorkerOptions);
}
