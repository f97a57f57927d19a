using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>
/// Keeps some of the broker's queues consumed: it connects again after any fault, and leaves the messages to other
/// workers while this one cannot commit.
/// </summary>
internal abstract class Receiver(Broker broker, ILogger log)
{
    /// <summary>After this many starts in vain on a broker that lets the worker in, waiting will not help.</summary>
    private const int HopelessAfter = 5;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private volatile string? cause;
    private volatile int startsInVain;
    private volatile bool hasHandedBack;
    private Task watching = Task.CompletedTask;

    /// <summary>Null while the broker is not what keeps it from consuming.</summary>
    public string? WhyNotConsuming => IsConnected || hasHandedBack ? null : cause ?? "the broker is unreachable";

    public bool IsHopeless => startsInVain >= HopelessAfter || watching.IsFaulted;

    protected abstract bool IsConnected { get; }

    /// <summary>Does what takes time and contacts nothing.</summary>
    public virtual void Prepare()
    {
    }

    public async Task StartAsync(Func<bool> canCommit, CancellationToken stopping)
    {
        await ConnectAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        watching = WatchAsync(canCommit, stopping);
    }

    /// <summary>Waits for the messages in hand, once the token of the start is cancelled.</summary>
    public async Task StopAsync()
    {
        await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DrainAsync();
    }

    protected abstract Task ConnectAsync(CancellationToken stopping);

    /// <summary>Stops consuming, and returns the messages in hand to their queues.</summary>
    protected abstract Task HandBackAsync();

    /// <summary>Stops consuming, and closes once the messages in hand are done.</summary>
    protected abstract Task DrainAsync();

    /// <summary>Runs several times a second while it is connected.</summary>
    protected virtual Task TendAsync(CancellationToken stopping) => Task.CompletedTask;

    private async Task WatchAsync(Func<bool> canCommit, CancellationToken stopping)
    {
        for (var failures = 0; ;)
        {
            await Task.Delay(failures == 0 ? WatchInterval : Backoff.Broker.After(failures), stopping);
            try
            {
                if (!canCommit())
                {
                    await StandAsideAsync();
                    failures = 0;
                }
                else if (IsConnected)
                {
                    NoteRecovery();
                    failures = 0;
                    await TendAsync(stopping);
                }
                else
                {
                    failures++;
                    hasHandedBack = false;
                    await HandBackAsync();
                    await broker.DeclareAsync().WaitAsync(stopping);
                    await ConnectAsync(stopping);
                }
            }
            catch (Exception exception) when (!stopping.IsCancellationRequested)
            {
                NoteFailure(exception);
            }
        }
    }

    private async Task StandAsideAsync()
    {
        if (!hasHandedBack)
        {
            hasHandedBack = true;
            log.HandingBack();
            await HandBackAsync();
        }
    }

    private void NoteFailure(Exception exception)
    {
        startsInVain = exception is BrokerUnreachableException ? 0 : startsInVain + 1;
        var latest = exception.Cause();
        if (Interlocked.Exchange(ref cause, latest) != latest)
        {
            log.Waiting(broker.Location, latest);
        }
    }

    private void NoteRecovery()
    {
        startsInVain = 0;
        if (Interlocked.Exchange(ref cause, null) is not null)
        {
            log.Recovered(broker.Location);
        }
    }
}
