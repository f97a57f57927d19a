using System.Diagnostics;
using System.Net.Mime;
using GridWorkers.Pipeline.Messages;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>Publishes on a connection of its own, with confirms, and connects again after it is lost.</summary>
internal sealed class BrokerPublisher(Broker broker, ILogger log) : IAsyncDisposable
{
    public const string ReplayHeader = "gridworkers-replay";

    // The outbox sends again what the broker has not confirmed by then.
    private static readonly TimeSpan ConfirmTimeout = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private volatile PublishingLink? link;
    private Task<PublishingLink>? opening;
    private bool hasConnected;
    private int failures;
    private long failedAt;

    public bool IsCutOff => link is not { Channel.IsOpen: true, Alarm: null };

    /// <summary>All callers share one attempt, and its failure until the pause after it has passed.</summary>
    public Task<PublishingLink> ConnectAsync()
    {
        lock (gate)
        {
            var isCurrent = opening switch
            {
                null => false,
                { IsCompleted: false } => true,
                { IsCompletedSuccessfully: true } => link!.Channel.IsOpen,
                _ => Stopwatch.GetElapsedTime(failedAt) < Backoff.Broker.After(failures),
            };
            return isCurrent ? opening! : opening = Task.Run(OpenAsync);
        }
    }

    /// <summary>Returns once the broker has confirmed the message. During an alarm it fails at once.</summary>
    /// <param name="mandatory">Whether it is a failure that no queue takes it.</param>
    public async Task PublishAsync(string exchange, string routingKey, Delivery delivery, bool mandatory)
    {
        using var timeout = new CancellationTokenSource(ConfirmTimeout);
        try
        {
            var open = await ConnectAsync().WaitAsync(timeout.Token);
            if (open.Alarm is { } alarm)
            {
                throw new IOException($"The broker blocks publishers: {alarm}");
            }

            await open.Channel.BasicPublishAsync(
                exchange, routingKey, mandatory, PropertiesOf(delivery), delivery.Body, timeout.Token);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            throw new TimeoutException($"The broker confirmed nothing within {ConfirmTimeout.TotalSeconds} s.");
        }
    }

    /// <summary>Returns once one of our own queues holds the message. A queue that is gone is declared again.</summary>
    public async Task PublishRequestAsync(string exchange, Delivery delivery)
    {
        try
        {
            await PublishAsync(exchange, delivery.RoutingKey, delivery, mandatory: true);
        }
        catch (PublishException refusal) when (refusal.IsReturn)
        {
            await broker.DeclareAsync();
            await PublishAsync(exchange, delivery.RoutingKey, delivery, mandatory: true);
        }
    }

    public ValueTask DisposeAsync() => link?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static BasicProperties PropertiesOf(Delivery delivery)
    {
        KeyValuePair<string, object?>[] headers =
        [
            new(TraceHeaders.Parent, delivery.TraceParent),
            new(TraceHeaders.State, delivery.TraceState),
            new(ReplayHeader, delivery.IsReplay ? true : null),
        ];
        return new BasicProperties
        {
            Persistent = true,
            ContentType = MediaTypeNames.Application.Json,
            MessageId = delivery.Id ?? Guid.CreateVersion7().ToString(),
            Headers = headers.Where(header => header.Value is not null).ToDictionary(),
        };
    }

    private async Task<PublishingLink> OpenAsync()
    {
        await (Interlocked.Exchange(ref link, null)?.DisposeAsync() ?? ValueTask.CompletedTask);
        try
        {
            var opened = await PublishingLink.OpenAsync(broker, isFirst: !hasConnected, log);
            hasConnected = true;
            failures = 0;
            return link = opened;
        }
        catch
        {
            failures++;
            failedAt = Stopwatch.GetTimestamp();
            throw;
        }
    }
}
