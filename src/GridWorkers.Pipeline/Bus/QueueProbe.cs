using GridWorkers.Contracts;
using GridWorkers.Pipeline.Telemetry;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Asks the broker how full its queues are, on a connection of its own. It declares nothing, and serves one caller at
/// a time.
/// </summary>
internal sealed class QueueProbe(Broker broker) : IAsyncDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    private Task<IConnection>? connecting;

    /// <summary>Every request queue and its dead letters. A queue that the broker lacks is left out.</summary>
    /// <param name="recorded">An earlier measurement, which names the queues of other workers' own books.</param>
    /// <exception cref="UnavailableException">The broker did not tell within a few seconds.</exception>
    public async Task<List<QueueDepth>> MeasureAsync(IEnumerable<QueueDepth> recorded, CancellationToken stop)
    {
        try
        {
            connecting ??= broker.ConnectAsync();
            var own = recorded.Where(queue => !queue.IsDeadLetters).Select(queue => queue.Name)
                .Where(Topology.IsOwnQueue)
                .Union(broker.Topology.OwnQueues);
            var names = MessageTypes.Requests.Concat(own.Order(StringComparer.Ordinal));
            return await ReadAsync(connecting, names).WaitAsync(Timeout, stop);
        }
        catch (Exception exception) when (!stop.IsCancellationRequested)
        {
            await DisposeAsync();
            var cause = exception is TimeoutException ? "it does not answer" : exception.Cause();
            throw new UnavailableException($"{broker.Location} cannot be asked: {cause}", exception);
        }
    }

    /// <summary>Drops the connection, even one that is still opening. The next measurement opens another.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref connecting, null) is { } dropped)
        {
            await CloseAsync(dropped).WaitAsync(Timeout / 3).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task CloseAsync(Task<IConnection> connecting) => await Broker.CloseAsync(await connecting);

    private static async Task<List<QueueDepth>> ReadAsync(Task<IConnection> connecting, IEnumerable<string> names)
    {
        var connection = await connecting;
        var depths = new List<QueueDepth>();
        foreach (var name in names)
        {
            await AddAsync(name, isDeadLetters: false);
            await AddAsync(DeadLetters.Of(name), isDeadLetters: true);
        }

        return depths;

        // On a channel of its own, which a missing queue closes.
        async Task AddAsync(string name, bool isDeadLetters)
        {
            await using var channel = await connection.CreateChannelAsync();
            try
            {
                var queue = await channel.QueueDeclarePassiveAsync(name);
                depths.Add(new(name, queue.MessageCount, queue.ConsumerCount, isDeadLetters));
            }
            catch (OperationInterruptedException refusal) when (IsMissing(refusal))
            {
                // No worker has declared it yet, so nothing waits in it.
            }
        }
    }

    private static bool IsMissing(OperationInterruptedException refusal) =>
        refusal.ShutdownReason?.ReplyCode == Constants.NotFound;
}
