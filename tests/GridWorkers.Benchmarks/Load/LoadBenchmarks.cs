using GridWorkers.Benchmarks.Inputs;
using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks.Load;

/// <summary>One worker process on a private RabbitMQ and PostgreSQL.</summary>
internal abstract class ServerBenchmark(string name) : IBenchmark
{
    public string Name => name;

    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        await using var servers = new Servers();
        var settings = new Dictionary<string, string> { ["GRIDWORKERS_DATABASE"] = await servers.ResetAsync(), ["GRIDWORKERS_BROKER"] = servers.BrokerUrl };
        using var worker = await new Gridworkers("/", settings, ["serve"], Measure.Command).SaysAsync("Serving");
        await using var traffic = await Traffic.ConnectAsync(servers);
        await using var store = Store.At(settings["GRIDWORKERS_DATABASE"]);
        await RunAsync(servers, store, worker, traffic);
    }

    protected abstract Task RunAsync(Servers servers, Store store, Gridworkers worker, Traffic traffic);
}

/// <summary>Full snapshots of one book, against <see cref="BareConsumer"/>. Both get half of our top rate for the latency.</summary>
internal sealed class BrokerBenchmark() : ServerBenchmark("broker")
{
    private const int Count = 2000;

    protected override async Task RunAsync(Servers servers, Store store, Gridworkers worker, Traffic traffic)
    {
        var snapshots = new Snapshots(depth: 100);
        async Task<(double Rate, double P99)> MeasureAsync(double? pace)
        {
            await traffic.SendAsync(Count / 2, number => snapshots.Message(number));
            await store.QueryAsync(session => session.ExecuteAsync("CHECKPOINT;"));
            var (rate, _) = await traffic.SendAsync(Count, number => snapshots.Message(number));
            await store.QueryAsync(session => session.ExecuteAsync("CHECKPOINT;"));
            return (rate, (await traffic.SendAsync(Count, number => snapshots.Message(number), pace ?? rate / 2)).P99);
        }

        var ours = await MeasureAsync(null);
        await Shell.TerminateAsync(worker.Process);
        await using var consumer = await BareConsumer.StartAsync(servers, store, traffic.LargestEvent);
        var bare = await MeasureAsync(ours.Rate / 2);
        Console.WriteLine($"Throughput: {ours.Rate:F0} a second; bare {bare.Rate:F0}; {ours.Rate / bare.Rate:P0}");
        Console.WriteLine($"p99 at {ours.Rate / 2:F0} a second: {ours.P99:F1} ms; bare {bare.P99:F1} ms; {ours.P99 / bare.P99:F2} times");
    }
}

/// <summary>50,000 snapshots and positions: memory and pace must not change as the store grows.</summary>
internal sealed class SoakBenchmark() : ServerBenchmark("soak")
{
    private const int Batch = 5000;

    protected override async Task RunAsync(Servers servers, Store store, Gridworkers worker, Traffic traffic)
    {
        var snapshots = new Snapshots(depth: 5);
        for (var batch = 1; batch <= 10; batch++)
        {
            var (rate, _) = await traffic.SendAsync(Batch, number => number % 2 == 0 ? snapshots.Message(number) : Snapshots.Position(number));
            var stored = await store.QueryAsync(session => session.FirstOrDefaultAsync<long>("SELECT pg_database_size(current_database())"));
            Console.WriteLine($"{batch * Batch,6:N0} messages: {rate:F0} a second, worker {Measure.Megabytes(worker.Process.Id, "VmRSS")} MB, store {stored >> 20} MB");
        }
    }
}
