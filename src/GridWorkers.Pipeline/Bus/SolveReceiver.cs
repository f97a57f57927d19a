using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Consumes the queues of solves, through MassTransit. That gives up for good on some faults, such as a refused login,
/// so its bus is replaced whenever it does not consume.
/// </summary>
internal sealed class SolveReceiver(Broker broker, IReadOnlyList<SolveQueue> queues, ILoggerFactory loggers)
    : Receiver(broker, loggers.CreateLogger(Telemetry.Log.Category))
{
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(3);

    private readonly Func<Intake> newIntake = () => new(broker, queues, loggers);
    private readonly List<Task> retiring = [];
    private volatile Intake? intake;

    protected override bool IsConnected => intake is { IsConsuming: true };

    public override void Prepare() => intake ??= newIntake();

    protected override Task ConnectAsync(CancellationToken stopping)
    {
        foreach (var queue in queues)
        {
            queue.Resume();
        }

        Prepare();
        return intake!.StartAsync(stopping).WaitAsync(stopping);
    }

    protected override Task HandBackAsync()
    {
        Retire();
        return Task.WhenAll(queues.Select(queue => queue.HandBackAsync()));
    }

    protected override async Task DrainAsync()
    {
        Retire();
        await Task.WhenAll(queues.Select(queue => queue.DrainAsync()));
        await Task.WhenAll(retiring).WaitAsync(CloseTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Retire()
    {
        retiring.RemoveAll(task => task.IsCompleted);
        if (Interlocked.Exchange(ref intake, null) is { } old)
        {
            retiring.Add(old.RetireAsync());
        }
    }
}
