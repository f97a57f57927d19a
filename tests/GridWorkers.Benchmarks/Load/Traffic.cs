using System.Collections.Concurrent;
using System.Diagnostics;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks.Load;

/// <summary>A publisher and subscriber that times each message from its publication to its event.</summary>
internal sealed class Traffic(int inFlight) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, TaskCompletionSource> waiting = new();
    private Subscriber? subscriber;
    private int sent;

    /// <summary>The last event that was no skip.</summary>
    public byte[] LastBuckets { get; private set; } = [];

    public static async Task<Traffic> ConnectAsync(Servers servers, int inFlight)
    {
        var traffic = new Traffic(inFlight);
        traffic.subscriber = await Subscriber.ConnectAsync(servers.BrokerUrl, (body, _) =>
        {
            var header = MessageHeader.Read(body);
            if (header.Type == MessageTypes.BookStatus)
            {
                return;
            }

            traffic.LastBuckets = header.Type == MessageTypes.RequestSkipped ? traffic.LastBuckets : body;
            traffic.waiting.TryRemove(header.RequestId!, out var answered);
            answered?.SetResult();
        });
        return traffic;
    }

    /// <summary>Messages a second, and the median and 99th percentile of latency in ms.</summary>
    /// <param name="exchange">Default: that of each message's type.</param>
    /// <param name="perSecond">A steady pace. Without one, as fast as the answers come.</param>
    public async Task<(double Rate, double P50, double P99)> SendAsync(
        int count, Func<int, byte[]> message, string? exchange = null, double? perSecond = null)
    {
        using var room = new SemaphoreSlim(perSecond is null ? inFlight : count);
        var clock = Stopwatch.StartNew();
        var latencies = new List<Task<double>>();
        async Task<double> AskAsync(byte[] body)
        {
            var header = MessageHeader.Read(body);
            var start = clock.Elapsed;
            var answered = waiting[header.RequestId!] = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var publishing = subscriber!.PublishAsync(exchange ?? header.Type!, body);
            await answered.Task.WaitAsync(Eventually.Deadline);
            var latency = (clock.Elapsed - start).TotalMilliseconds;
            await publishing;
            room.Release();
            return latency;
        }

        for (var k = 0; k < count; k++)
        {
            await room.WaitAsync();
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, (k / perSecond ?? 0) - clock.Elapsed.TotalSeconds)));
            latencies.Add(AskAsync(message(++sent)));
        }

        var sorted = (await Task.WhenAll(latencies)).Order().ToList();
        return (count / clock.Elapsed.TotalSeconds, sorted[count / 2], sorted[count * 99 / 100]);
    }

    /// <summary>Messages a second out of a backlog, which is queued whole before the clock starts.</summary>
    /// <param name="consume">Lets the consumer begin.</param>
    /// <param name="exchange">Default: that of each message's type.</param>
    public async Task<double> DrainAsync(
        int count, Func<int, byte[]> message, Func<Task> consume, string? exchange = null)
    {
        var answers = new List<Task>();
        Task QueueAsync(byte[] body)
        {
            var header = MessageHeader.Read(body);
            var answered = waiting[header.RequestId!] = new(TaskCreationOptions.RunContinuationsAsynchronously);
            answers.Add(answered.Task);
            return subscriber!.PublishAsync(exchange ?? header.Type!, body);
        }

        foreach (var bodies in Enumerable.Range(0, count).Select(_ => message(++sent)).Chunk(inFlight))
        {
            await Task.WhenAll(bodies.Select(QueueAsync));
        }

        var clock = Stopwatch.StartNew();
        await consume().WaitAsync(Eventually.Deadline);
        await Task.WhenAll(answers).WaitAsync(Eventually.Deadline);
        return count / clock.Elapsed.TotalSeconds;
    }

    public ValueTask DisposeAsync() => subscriber!.DisposeAsync();
}
