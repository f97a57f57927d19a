using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>Copies a message that cannot be stored to its queue's dead letters, before it is acknowledged.</summary>
internal sealed class DeadLetters(BrokerPublisher publisher, ILogger log, CancellationToken stopping)
{
    public static string Of(string queue) => $"{queue}-dead";

    /// <summary>Returns once the message may be acknowledged.</summary>
    public async Task HandleAsync(string queue, QueueConsumer consumer, Delivery delivery)
    {
        try
        {
            await consumer.HandleAsync(delivery);
        }
        catch (UnavailableException unstorable)
        {
            await CopyAsync(Of(queue), delivery);
            log.DeadLettered(Of(queue), unstorable.Message);
        }
    }

    private async Task CopyAsync(string deadQueue, Delivery delivery)
    {
        for (var failures = 0; ; failures++)
        {
            delivery.Withdrawn.ThrowIfCancellationRequested();
            try
            {
                await publisher.PublishRequestAsync(deadQueue, delivery);
                return;
            }
            catch (Exception exception)
            {
                if (failures == 0)
                {
                    log.Waiting($"the queue {deadQueue}", exception.Cause());
                }
            }

            await Task.Delay(Backoff.Broker.After(failures), stopping);
        }
    }
}
