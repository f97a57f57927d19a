using GridWorkers.Pipeline.Messages;
using MassTransit;
using MassTransit.UsageTracking;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>Sets MassTransit up, in memory or on RabbitMQ, with a queue for each <see cref="QueueConsumer"/>.</summary>
internal static class BusServices
{
    /// <param name="broker">Null for a bus in memory.</param>
    public static IServiceCollection AddMessageBus(this IServiceCollection services, Broker? broker)
    {
        if (broker is not null)
        {
            return services.AddSingleton<MessageBus>(provider => new BrokerBus(
                broker, provider.GetServices<QueueConsumer>, provider.GetRequiredService<ILoggerFactory>()));
        }

        services.AddBus(setup => setup.UsingInMemory((context, bus) =>
        {
            CarryBytes(bus);
            foreach (var consumer in context.GetServices<QueueConsumer>())
            {
                bus.ReceiveEndpoint(consumer.Queue, endpoint => Configure(endpoint, consumer, consumer.Window));
            }
        }));
        return services.AddSingleton<MessageBus>(provider =>
            new MemoryBus(new Lazy<IBusControl>(provider.GetRequiredService<IBusControl>)));
    }

    public static IServiceCollection AddDirectBus(this IServiceCollection services) =>
        services.AddSingleton<MessageBus>(provider => new DirectBus(provider.GetServices<QueueConsumer>));

    public static IServiceCollection AddBrokerBus(
        this IServiceCollection services, Broker broker, IReadOnlyList<SolveQueue> queues) =>
        services.AddBus(setup => setup.UsingRabbitMq((_, bus) =>
        {
            broker.Configure(bus);
            CarryBytes(bus);
            foreach (var queue in queues)
            {
                bus.ReceiveEndpoint(queue.Name, endpoint =>
                {
                    Configure(endpoint, queue, window: 1);
                    foreach (var (name, value) in Topology.ArgumentsOf(queue.Name))
                    {
                        endpoint.SetQueueArgument(name, value);
                    }

                    endpoint.ConfigureReceive(pipe => pipe.UseFilter(new AnyContentType()));
                });
            }
        }));

    private static IServiceCollection AddBus(this IServiceCollection services, Action<IBusRegistrationConfigurator> use)
    {
        services.AddMassTransit(setup =>
        {
            setup.DisableUsageTelemetry();
            use(setup);
        });

        // An environment variable can undo DisableUsageTelemetry, but cannot bring the tracker back.
        services.RemoveAll<IUsageTracker>();

        // The bus may start only once the store is ready.
        services.RemoveMassTransitHostedService();
        return services;
    }

    private static void CarryBytes(IBusFactoryConfigurator bus)
    {
        var serializer = new VerbatimSerializer();
        bus.ClearSerialization();
        bus.AddSerializer(serializer);
        bus.AddDeserializer(serializer, isDefault: true);
    }

    private static void Configure<T>(IReceiveEndpointConfigurator endpoint, T consumer, int window)
        where T : class, IConsumer<Delivery>
    {
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.PrefetchCount = window;
        endpoint.ConcurrentMessageLimit = window;

        // A consumer throws only to give its message up, which must return to its queue and not to an error queue.
        endpoint.RethrowFaultedMessages();
        endpoint.Instance(consumer);
    }
}
