using GridWorkers.Benchmarks.Inputs;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks.Load;

/// <summary>
/// Single updates, each to a random book: how fast a backlog drains, against <see cref="BatchConsumer"/>, and the
/// latency at a steady pace. The workers and the reference take turns, and the medians count.
/// </summary>
internal sealed class FeedBenchmark : IBenchmark
{
    private const int PerSecond = 500;

    /// <summary>The runtime goes on optimising a worker's code for about so many backlogs.</summary>
    private const int WarmUps = 3;

    public string Name => "feed";

    /// <param name="arguments">The updates in one measurement (8,000), the rounds (3) and the books (100).</param>
    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        int Argument(int index, int usual) =>
            index < arguments.Count ? int.Parse(arguments[index], provider: null) : usual;
        var count = Argument(0, 8000);
        var rounds = Argument(1, 3);
        var books = Argument(2, 100);

        await using var site = await Site.StartAsync();
        await using var traffic = await Traffic.ConnectAsync(site.Servers, inFlight: 512);
        using var first = await site.ServeAsync();
        var ours = await OpenBooksAsync(traffic, books);
        await traffic.SendAsync(WarmUps * count, ours);
        await using var reference = await BatchConsumer.DeclareAsync(site, traffic.LastBuckets);

        // Its updates come from other feeds, or the workers' books would miss them.
        var theirs = Spread(Feeds(books));
        Task<double> ReferenceRateAsync() =>
            traffic.DrainAsync(count, theirs, () => reference.DrainAsync(count), BatchConsumer.Queue);
        await ReferenceRateAsync();

        async Task<double> MeasureAsync(string label, params Gridworkers[] workers)
        {
            Task SignalAsync(string signal) =>
                Task.WhenAll(workers.Select(worker => Shell.SignalAsync(worker.Process, signal)));
            var rates = new List<(double Ours, double Reference)>();
            while (rates.Count < rounds)
            {
                await site.QueryAsync<int>("CHECKPOINT;");

                // Frozen workers let a backlog build, and stay warm.
                await SignalAsync("STOP");
                var rate = await traffic.DrainAsync(count, ours, () => SignalAsync("CONT"));
                await site.QueryAsync<int>("CHECKPOINT;");
                rates.Add((rate, await ReferenceRateAsync()));
            }

            var ratio = Measure.Median(rates.Select(rate => rate.Ours / rate.Reference));
            Console.WriteLine(
                $"{label}: {Measure.Median(rates.Select(rate => rate.Ours)):F0} updates a second; "
                + $"reference {Measure.Median(rates.Select(rate => rate.Reference)):F0}; ratio {ratio:F2}");
            var (steady, p50, p99) = await traffic.SendAsync(count, ours, perSecond: PerSecond);
            Console.WriteLine(
                $"  Offered {PerSecond} a second, answered {steady:F0}: p50 {p50:F1} ms, p99 {p99:F1} ms");
            return ratio;
        }

        var one = await MeasureAsync("One worker", first);
        using var second = await site.ServeAsync();
        using var third = await site.ServeAsync();
        await traffic.SendAsync(WarmUps * count, ours);
        var three = await MeasureAsync("Three workers", first, second, third);
        Console.WriteLine($"Three workers keep {three / one:P0} of one's ratio");
    }

    private static GeneratedFeed[] Feeds(int books) =>
        [.. Enumerable.Range(0, books).Select(book => new GeneratedFeed(book, depth: 10))];

    private static Func<int, byte[]> Spread(GeneratedFeed[] feeds)
    {
        var random = new Random(1);
        return number => feeds[random.Next(feeds.Length)].Update(number);
    }

    private static async Task<Func<int, byte[]>> OpenBooksAsync(Traffic traffic, int books)
    {
        var feeds = Feeds(books);
        await traffic.SendAsync(books, number => feeds[number % books].Snapshot(number));
        return Spread(feeds);
    }
}
