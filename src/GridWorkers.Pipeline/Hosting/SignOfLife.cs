using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>Tells the store and the metrics that this process serves, and how full the broker's queues are.</summary>
internal sealed partial class SignOfLife(
    IOptions<WorkerOptions> options, Store store, MessageBus bus, TimeProvider clock, ILogger log) : BackgroundService
{
    /// <summary>A database that is down must not hold up the stop. The row then goes stale by itself.</summary>
    private static readonly TimeSpan SignOffTimeout = TimeSpan.FromSeconds(2);

    private readonly WorkerRow self = new()
    {
        Id = Guid.CreateVersion7().ToString(),
        Host = Environment.MachineName,
        ProcessId = Environment.ProcessId,
        Release = Release.Current,
        Runs = string.Join(',', options.Value.Workers),
        OnBroker = options.Value.Broker is not null,
    };

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        if (ExecuteTask is null)
        {
            return;
        }

        await SignOffAsync().WaitAsync(SignOffTimeout, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A sign that is still on its way would bring the row back, so that ends first.
        async Task SignOffAsync()
        {
            await base.StopAsync(cancellationToken);
            await store.TransactAsync(session => session.SignOffAsync(self.Id));
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var gauges = new WorkerGauges(options.Value.Workers);
        await using var probe = bus.Broker is { } broker ? new QueueProbe(broker) : null;
        List<QueueDepth> recorded = [];

        // Apart, so that a broker that is down does not make this process look lost.
        await Task.WhenAll(
            RepeatAsync(SignAsync, stoppingToken),
            probe is null ? Task.CompletedTask : RepeatAsync(MeasureAsync, stoppingToken));

        async Task MeasureAsync()
        {
            List<QueueDepth> queues = [];
            var asked = recorded.ConvertAll(queue => queue.Name);
            try
            {
                queues = await probe.MeasureAsync(recorded, stoppingToken);
            }
            finally
            {
                gauges.Queues = queues;
            }

            // What others have recorded meanwhile names the queues of their own books.
            recorded = [.. queues, .. (await store.QueryAsync(WorkersTable.RecordedQueuesAsync))?.Queues ?? []];
            var unasked = recorded.Select(queue => queue.Name).Except(asked).Except(queues.Select(queue => queue.Name));
            if (!unasked.Any(Topology.IsOwnQueue))
            {
                await store.TransactAsync(session => session.RecordQueuesAsync(queues));
            }
        }
    }

    [LoggerMessage(110, LogLevel.Debug, "The sign of life or the queue depths were not recorded this time: {Cause}")]
    private static partial void NotRecorded(ILogger log, string cause);

    private async Task SignAsync()
    {
        await store.TransactAsync(session => session.SignAsync(self));
        await store.TransactAsync(WorkersTable.ForgetLostWorkersAsync);
    }

    private async Task RepeatAsync(Func<Task> chore, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await chore();
            }
            catch (Exception exception)
            {
                // The workers report an outage themselves.
                var cause = exception.Cause();
                NotRecorded(log, cause);
            }

            await Task.Delay(WorkersTable.Interval, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
