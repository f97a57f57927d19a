using System.Diagnostics;
using System.Text.Json;
using GridWorkers.Benchmarks.Inputs;
using GridWorkers.Benchmarks.Load;

namespace GridWorkers.Benchmarks.Million;

/// <summary>
/// Updates, snapshots and positions over 100 books, to three workers that suffer <see cref="Mishaps"/>. It fails unless
/// every message has one outcome, every book ends right, and <c>replay --verify</c> agrees.
/// </summary>
internal sealed class MillionBenchmark : IBenchmark
{
    private const int Books = 100, Parts = 10;

    public string Name => "million";

    /// <param name="arguments">Another number of messages, and a seed.</param>
    public async Task RunAsync(IReadOnlyList<string> arguments)
    {
        var count = arguments is [var given, ..] ? int.Parse(given, provider: null) : 1_000_000;
        var seed = arguments is [_, var chosen] ? int.Parse(chosen, provider: null) : 1;
        GeneratedFeed[] feeds = [.. Enumerable.Range(0, Books).Select(book => new GeneratedFeed(book, depth: 10))];
        await using var site = await Site.StartAsync();
        using var mishaps = await Mishaps.StartAsync(site, seed);
        await using var client = new PatientClient(site.Servers, count + (4 * Books));
        await SendAsync(client, feeds, mishaps, count, new Random(seed));
        await RequireOneOutcomeEachAsync(site, client, count);
        await ReportBytesAsync(site, count);
        await RequireRightBooksAsync(client, feeds, count);
        await RequireReplayAsync(site);
    }

    private static async Task SendAsync(
        PatientClient client, GeneratedFeed[] feeds, Mishaps mishaps, int count, Random random)
    {
        byte[] Message(int number) => (number < Books, feeds[random.Next(Books)], random.Next(1000)) switch
        {
            (true, _, _) => feeds[number].Snapshot(number),
            (_, var feed, < 2) => feed.Snapshot(number),
            (_, var feed, < 12) => feed.Position(number),
            (_, var feed, _) => feed.Update(number),
        };

        var happening = mishaps.HappenAsync(() => (double)client.Answered / count);
        var clock = Stopwatch.StartNew();
        for (var number = 0; number < count; number++)
        {
            await client.SendAsync(number, Message(number));
            if ((number + 1) % (count / Parts) == 0)
            {
                Console.WriteLine(
                    $"{number + 1,9:N0} messages: {count / Parts / clock.Elapsed.TotalSeconds:F0} a second; "
                    + $"the worker that is never killed has {mishaps.SurvivorMegabytes} MB");
                clock.Restart();
            }
        }

        await client.DrainAsync();
        await happening;
    }

    private static async Task RequireOneOutcomeEachAsync(Site site, PatientClient client, int count)
    {
        var stored = await site.QueryAsync<(long Rows, long Requests, long Failures)>(
            """
            SELECT count(*), count(DISTINCT request_id), count(*) FILTER (WHERE event_type = 'request-failed')
            FROM journal WHERE event_type <> 'book-status'
            """);
        Require(stored == (count, count, 0), $"The journal's rows, requests and failures are {stored}.");
        Require(client.SecondOutcomes == 0, $"{client.SecondOutcomes} messages got a second outcome.");
        Console.WriteLine($"Every message has one outcome. {client.Copies:N0} events came more than once.");
    }

    // A twin that gets only the last snapshot and position shows what each book must give.
    private static async Task RequireRightBooksAsync(PatientClient client, GeneratedFeed[] feeds, int number)
    {
        static string Buckets(JsonElement ready) => $"{ready.GetProperty("sequence")} {ready.GetProperty("assets")}";
        foreach (var feed in feeds)
        {
            var twin = $"{feed.Area}-twin";
            await client.AskAsync(number, feed.Snapshot(number++, twin));
            await client.AskAsync(number, feed.LastPosition(number++, twin));
            var wanted = await client.AskAsync(number, feed.Request(number++, twin));
            var found = await client.AskAsync(number, feed.Request(number++));
            Require(Buckets(found) == Buckets(wanted), $"Book {feed.Area} differs from its twin.");
        }

        Console.WriteLine("Every book ends right.");
    }

    private static async Task RequireReplayAsync(Site site)
    {
        var clock = Stopwatch.StartNew();
        using var replay = site.Start("replay", "--verify", "--json");
        await replay.Process.WaitForExitAsync();
        Require(replay.Process.ExitCode == 0, $"The replay differs: {replay.Output}");
        Console.WriteLine($"replay --verify, in {clock.Elapsed.TotalSeconds:F0} s: {replay.Output}");
    }

    private static async Task ReportBytesAsync(Site site, int count)
    {
        var all = await site.QueryAsync<long>("SELECT pg_database_size(current_database())");
        var journal = await site.QueryAsync<long>("SELECT pg_total_relation_size('journal')");
        Console.WriteLine($"Bytes for each message: {all / count} in all, {journal / count} in the table journal");
        var byType = await site.Store.QueryAsync(session => session.ListAsync<string>(
            """
            SELECT format('  %s × %s: %s sent, %s stored with its result', count(*), message_type,
                round(avg(octet_length(body))), round(avg(pg_column_size(body) + pg_column_size(result))))
            FROM journal JOIN payloads USING (seq) WHERE event_type <> 'book-status'
            GROUP BY message_type ORDER BY message_type
            """));
        byType.ForEach(Console.WriteLine);
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidOperationException(fault);
        }
    }
}
