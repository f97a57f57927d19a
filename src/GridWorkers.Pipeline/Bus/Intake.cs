using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>A MassTransit bus that consumes some of the broker's queues. It is started once.</summary>
internal sealed class Intake
{
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(15);

    private readonly ServiceProvider services;
    private readonly IBusControl control;

    public Intake(Broker broker, IReadOnlyList<SolveQueue> queues, ILoggerFactory loggers)
    {
        services = new ServiceCollection()
            .AddSingleton(loggers)
            .AddLogging()
            .AddBrokerBus(broker, queues)
            .BuildServiceProvider();
        control = services.GetRequiredService<IBusControl>();
    }

    public bool IsConsuming => control.CheckHealth().Status == BusHealthStatus.Healthy;

    public async Task StartAsync(CancellationToken stop)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop);
        timeout.CancelAfter(StartTimeout);
        await control.StartAsync(timeout.Token);
    }

    /// <summary>Takes no more messages, and closes once those in hand are acknowledged, however late.</summary>
    public async Task RetireAsync()
    {
        await control.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await services.DisposeAsync();
    }
}
