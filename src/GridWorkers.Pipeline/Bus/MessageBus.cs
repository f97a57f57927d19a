using System.Collections.Concurrent;
using System.Globalization;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using MassTransit;
using MassTransit.UsageTracking;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>MassTransit, in memory or on RabbitMQ, with one queue for each consumer.</summary>
internal sealed class MessageBus : IAsyncDisposable
{
    /// <summary>The messages of one book queue that a process holds at once; they share commits.</summary>
    public const int BookWindow = 32;

    // MassTransit retries a send for as long as the broker is down. The outbox does that better.
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, ISendEndpoint> exchanges = new();
    private readonly ServiceProvider services;

    /// <param name="broker">Null for a bus in memory.</param>
    /// <param name="prepare">Runs before each consumer.</param>
    public MessageBus(Broker? broker, IEnumerable<RequestConsumer> consumers, Action<ConsumeContext> prepare, ILoggerFactory loggers)
    {
        Broker = broker;
        var registry = new ServiceCollection().AddSingleton(loggers).AddSingleton(typeof(ILogger<>), typeof(Logger<>));
        registry.AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            if (broker is null)
            {
                setup.UsingInMemory((_, bus) => Configure(bus, consumers, prepare));
                return;
            }

            setup.UsingRabbitMq((_, bus) =>
            {
                broker.Configure(bus);
                Configure(bus, consumers, prepare);
            });
        });

        // An environment variable can undo DisableUsageTelemetry, but cannot bring the tracker back.
        services = registry.RemoveAll<IUsageTracker>().BuildServiceProvider();
    }

    public Broker? Broker { get; }

    public IServiceProvider Services => services;

    public bool IsHealthy => Control.CheckHealth().Status == BusHealthStatus.Healthy;

    private IBusControl Control => field ??= services.GetRequiredService<IBusControl>();

    public Task StartAsync(CancellationToken stop) => Control.StartAsync(stop);

    /// <summary>Takes no more messages, and waits for those in hand.</summary>
    public Task StopAsync(CancellationToken giveUp) => Control.StopAsync(giveUp);

    public bool Fits(ReadOnlySpan<byte> body) => Broker is null || body.Length <= Broker.MaxBodyBytes;

    /// <summary>Returns once the broker has confirmed the request.</summary>
    public Task SendAsync(RequestKind kind, Delivery request) => SendAsync(kind.Type, request, Guid.CreateVersion7());

    /// <summary>Returns once the broker has confirmed the event.</summary>
    public Task PublishAsync(Answer answer, string? traceParent)
    {
        var delivery = new Delivery(answer.Event(Broker.MaxBodyBytes)) { TraceParent = traceParent };
        return SendAsync(answer.Entry.EventType, delivery, Guid.Parse(answer.Entry.EventId));
    }

    public ValueTask DisposeAsync() => services.DisposeAsync();

    private static void Configure(IBusFactoryConfigurator bus, IEnumerable<RequestConsumer> consumers, Action<ConsumeContext> prepare)
    {
        var serializer = new VerbatimSerializer();
        bus.ClearSerialization();
        bus.AddSerializer(serializer);
        bus.AddDeserializer(serializer, isDefault: true);
        foreach (var consumer in consumers)
        {
            bus.ReceiveEndpoint(consumer.Kind.Type, endpoint =>
            {
                endpoint.ConfigureConsumeTopology = false;
                endpoint.PublishFaults = false;
                endpoint.ConcurrentMessageLimit = endpoint.PrefetchCount = consumer.Kind.IsBook ? BookWindow : 1;

                // A consumer throws only on shutdown. The message must then return to its queue, not move to an error queue.
                endpoint.RethrowFaultedMessages();
                endpoint.UseExecute(prepare);
                endpoint.Instance(consumer);
                if (endpoint is IRabbitMqReceiveEndpointConfigurator queue)
                {
                    Broker.Configure(queue, consumer.Kind.Type);
                }
            });
        }
    }

    private async Task SendAsync(string exchange, Delivery delivery, Guid messageId)
    {
        if (!exchanges.TryGetValue(exchange, out var endpoint))
        {
            exchanges[exchange] = endpoint = await Control.GetSendEndpoint(new Uri($"exchange:{exchange}"));
        }

        using var timeout = new CancellationTokenSource(SendTimeout);
        await endpoint.Send(
            delivery,
            context =>
            {
                context.MessageId = messageId;
                context.Headers.Set(VerbatimSerializer.TraceHeader, delivery.TraceParent);
                context.Headers.Set(VerbatimSerializer.TicketHeader, delivery.Ticket?.ToString(CultureInfo.InvariantCulture));
            },
            timeout.Token).WaitAsync(timeout.Token);
    }
}
