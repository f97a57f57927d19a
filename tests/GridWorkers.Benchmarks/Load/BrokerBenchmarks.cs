using GridWorkers.Benchmarks.Inputs;
using GridWorkers.Contracts;

namespace GridWorkers.Benchmarks.Load;

/// <summary>
/// One book's messages, against <see cref="BareConsumer"/>. For the latency, both get half of our top rate. The disk
/// makes single rounds differ widely, so the two take turns, and the medians count.
/// </summary>
/// <param name="count">The messages in one measurement.</param>
/// <param name="inFlight">How many are unanswered at the top rate.</param>
internal abstract class BrokerBenchmark(string name, string queue, int count, int inFlight) : IBenchmark
{
    /// <summary>The runtime goes on optimising a worker's code for about so many measurements.</summary>
    private const int WarmUps = 4;

    public string Name => name;

    protected virtual bool TriesSecondWorker => false;

    /// <param name="arguments">The number of rounds; by default 5.</param>
    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        var rounds = arguments is [var given] ? int.Parse(given, provider: null) : 5;
        await using var site = await Site.StartAsync();
        await using var traffic = await Traffic.ConnectAsync(site.Servers, inFlight);
        using var worker = await site.ServeAsync();
        var ours = await OpenBookAsync(traffic);
        await traffic.SendAsync(WarmUps * count, ours);
        await using var bare = await BareConsumer.StartAsync(site, queue, traffic.LastBuckets);
        var theirs = await OpenBookAsync(traffic);
        await traffic.SendAsync(count, theirs, BareConsumer.Queue);

        async Task<List<(double Ours, double Bare)>> TakeTurnsAsync(double? pace)
        {
            var found = new List<(double, double)>();
            while (found.Count < rounds)
            {
                found.Add((await MeasureAsync(ours, null), await MeasureAsync(theirs, BareConsumer.Queue)));
            }

            return found;

            async Task<double> MeasureAsync(Func<int, byte[]> message, string? exchange)
            {
                await site.QueryAsync<int>("CHECKPOINT;");
                var (rate, _, p99) = await traffic.SendAsync(pace is null ? count : count / 2, message, exchange, pace);
                return pace is null ? rate : p99;
            }
        }

        var rates = await TakeTurnsAsync(pace: null);
        var share = Report("Messages a second", rates);
        Report("p99 in ms at half load", await TakeTurnsAsync(Measure.Median(rates.Select(rate => rate.Ours)) / 2));
        if (TriesSecondWorker)
        {
            using var second = await site.ServeAsync();
            await traffic.SendAsync(WarmUps * count, ours);
            var pair = Report("Messages a second with two workers", await TakeTurnsAsync(pace: null));
            Console.WriteLine($"Two workers keep {pair / share:P0} of one's ratio");
        }
    }

    /// <summary>Gives the messages of a book that is ready for them, by their number.</summary>
    protected abstract Task<Func<int, byte[]>> OpenBookAsync(Traffic traffic);

    private static double Report(string measure, List<(double Ours, double Bare)> rounds)
    {
        static string Spread(IEnumerable<double> values) =>
            $"{Measure.Median(values):F0} ({values.Min():F0} to {values.Max():F0})";
        var ratio = Measure.Median(rounds.Select(round => round.Ours / round.Bare));
        Console.WriteLine(
            $"{measure}: {Spread(rounds.Select(round => round.Ours))}; "
            + $"bare {Spread(rounds.Select(round => round.Bare))}; ratio {ratio:F2}");
        return ratio;
    }
}

internal sealed class SnapshotsBenchmark() : BrokerBenchmark("broker", MessageTypes.OrderBookSnapshot, 600, 32)
{
    protected override Task<Func<int, byte[]>> OpenBookAsync(Traffic traffic) =>
        Task.FromResult<Func<int, byte[]>>(new Snapshots(depth: 100).Message);
}

internal sealed class UpdatesBenchmark() : BrokerBenchmark("updates", MessageTypes.OrderBookUpdate, 8000, 512)
{
    private int books;

    protected override bool TriesSecondWorker => true;

    protected override async Task<Func<int, byte[]>> OpenBookAsync(Traffic traffic)
    {
        var feed = new GeneratedFeed(seed: books++, depth: 100);
        await traffic.SendAsync(1, number => feed.Snapshot(number));
        return feed.Update;
    }
}
