using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>The parts of a worker process, for the generic host.</summary>
internal static class WorkerServices
{
    /// <summary>How long a service waits for its database before it takes the connection for dead.</summary>
    private static readonly TimeSpan RoundTripLimit = TimeSpan.FromSeconds(6);

    public static IServiceCollection AddWorkers(this IServiceCollection services, WorkerOptions options)
    {
        var broker = options.Broker is null ? null : new Broker(options.Broker, options.Books);
        var store = Store.At(options.Database);
        if (broker is not null && !store.IsShared)
        {
            throw new SettingsException(
                "A broker needs a PostgreSQL database that all its workers share. "
                + "Set GRIDWORKERS_DATABASE or --database.");
        }

        if (options.Books.Count > 0 && (broker is null || !options.Workers.Contains(BookConsumer.Name)))
        {
            throw new SettingsException("--books needs a broker, and the worker orderbooks.");
        }

        store.UsualLimit = options.WaitForServers && store.IsShared ? RoundTripLimit : null;
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(Options.Create(options));
        services.AddSingleton(new ClockLimits(options.MaxAhead, options.MaxAge, options.MaxGap));
        services.AddSingleton(new Spans(broker is null ? "in-memory" : "rabbitmq"));
        services.AddSingleton(provider => provider.GetRequiredService<ILoggerFactory>().CreateLogger(Log.Category));

        // The container disposes only what a factory gave it.
        services.AddSingleton(_ => store);
        (options.IsOneShot && broker is null ? services.AddDirectBus() : services.AddMessageBus(broker))
            .AddMessageStep();
        foreach (var consumer in RequestConsumers.All.Where(consumer => options.Workers.Contains(consumer.Worker)))
        {
            services.AddSingleton(provider => QueueOf(consumer, provider.GetRequiredService<MessageStep>()));
        }

        if (!options.IsOneShot)
        {
            services.AddHealthChecks().AddCheck<Readiness>(Readiness.Name).AddCheck<Liveness>(Liveness.Name);
        }

        // Hosted services start in this order, so probes are answered while the workers wait for their servers.
        if (options.Health is not null)
        {
            services.AddHostedService<HealthServer>();
        }

        services.AddSingleton<WorkerService>();
        services.AddHostedService(provider => provider.GetRequiredService<WorkerService>());
        services.AddSingleton<StatusGauge>().AddSingleton<StatusMonitor>();
        if (options.WaitForServers && options.Workers.Contains(BookConsumer.Name))
        {
            services.AddHostedService(provider => provider.GetRequiredService<StatusMonitor>());
        }

        return options.WaitForServers ? services.AddHostedService<SignOfLife>() : services;
    }

    private static IServiceCollection AddMessageStep(this IServiceCollection services) => services
        .AddSingleton<ShutdownTokens>()
        .AddSingleton<StoreClock>()
        .AddSingleton<StoreHealth>()
        .AddSingleton<OutageRetry>()
        .AddSingleton<ArrivalOrder>()
        .AddSingleton<Committer>()
        .AddSingleton<CrashGuard>()
        .AddSingleton<Partitioner>()
        .AddSingleton<LocalDelivery>(provider => (type, request) =>
            provider.GetRequiredService<MessageStep>().HandleAsync(RequestConsumers.For(type), request))
        .AddSingleton<Outbox>()
        .AddSingleton<MessageStep>()
        .AddSingleton<Sender>();

    private static QueueConsumer QueueOf(RequestConsumer consumer, MessageStep step) => new(
        consumer.Type,
        consumer.Window,
        delivery => step.HandleAsync(consumer, delivery));
}
