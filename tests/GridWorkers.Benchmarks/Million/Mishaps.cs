using GridWorkers.Benchmarks.Load;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks.Million;

/// <summary>Three workers, and what happens to them and their servers at seeded points of a run.</summary>
internal sealed class Mishaps(Site site, Gridworkers[] workers, Random random) : IDisposable
{
    /// <summary>The first worker is only frozen, so that its memory shows the whole run.</summary>
    public long SurvivorMegabytes => Measure.Megabytes(workers[0].Process.Id, "VmRSS");

    public static async Task<Mishaps> StartAsync(Site site, int seed) =>
        new(site, await Task.WhenAll(site.ServeAsync(), site.ServeAsync(), site.ServeAsync()), new(seed));

    /// <param name="progress">The share of the messages that are answered.</param>
    public async Task HappenAsync(Func<double> progress)
    {
        Func<Task<string>>[] mishaps =
        [
            .. Enumerable.Repeat(KillAsync, 6),
            .. Enumerable.Repeat(() => FreezeAsync(seconds: 3), 3),

            // Long enough for PostgreSQL to take its locks away.
            () => FreezeAsync(seconds: 40),
            .. Enumerable.Repeat(RestartDatabaseAsync, 2),
            .. Enumerable.Repeat(RestartBrokerAsync, 2),
        ];
        random.Shuffle(mishaps);
        double[] points = [.. mishaps.Select(_ => 0.02 + (0.9 * random.NextDouble())).Order()];
        foreach (var (mishap, point) in mishaps.Zip(points))
        {
            while (progress() < point)
            {
                await Task.Delay(100);
            }

            Console.WriteLine($"  At {point:P0}: {await mishap()}");
        }
    }

    public void Dispose() => Array.ForEach(workers, worker => worker.Dispose());

    private async Task<string> KillAsync()
    {
        var victim = random.Next(1, workers.Length);
        workers[victim].Dispose();
        workers[victim] = await site.ServeAsync();
        return $"killed worker {victim}";
    }

    private async Task<string> FreezeAsync(int seconds)
    {
        var victim = random.Next(workers.Length);
        await Shell.SignalAsync(workers[victim].Process, "STOP");
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        await Shell.SignalAsync(workers[victim].Process, "CONT");
        return $"froze worker {victim} for {seconds} s";
    }

    private async Task<string> RestartDatabaseAsync()
    {
        await site.Servers.StopDatabaseAsync();
        await site.Servers.StartDatabaseAsync();
        return "crashed PostgreSQL";
    }

    private async Task<string> RestartBrokerAsync()
    {
        await site.Servers.StopBrokerAsync();
        await site.Servers.StartBrokerAsync();
        return "restarted RabbitMQ";
    }
}
