using System.Text;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.Pipeline.Tests;

/// <summary>What the clock decided must hold wherever and whenever a message runs again.</summary>
public sealed class ClockReplayTests : IAsyncDisposable
{
    private readonly Site site = new();

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Fact]
    public async Task A_refused_date_stays_off_the_book_after_it_has_come()
    {
        var worker = await site.StartAsync();
        await worker.SendAsync(Snapshot(0, 0), Snapshot(1, 400, cheap: false));
        site.MoveClockTo(500);

        var again = SecondRuns.RunAsync(worker.Store, worker.Get<MessageStep>(), new(), site.Clock, default);

        Assert.Equal("request-failed", (await again.SingleAsync()).Entry.EventType);
        Assert.Equal(0, (await worker.SendAsync(Request())).Member("sequence").GetInt32());
    }

    [Fact]
    public async Task An_export_gives_the_same_outcomes_later_and_under_other_settings()
    {
        var worker = await site.StartAsync(maxAge: 30);
        await worker.SendAsync(Snapshot(0, 0), Offer(1, 0, 60), Removal(3, 1), Snapshot(9, 999));
        site.MoveClockTo(6);
        await worker.SendAsync(Claim(1), Request(), Heartbeat(2, 2), Claim(1));
        site.MoveClockTo(40);
        await worker.SendAsync(Offer(4, 3, 70), Claim(2), Request());

        site.MoveClockTo(5000);
        var laptop = await site.StartAsync("laptop", maxGap: null);
        await laptop.SendAsync(await ExportAsync(worker, new()));

        Assert.Equal(await OutcomesAsync(worker), await OutcomesAsync(laptop));
        Assert.Equal(0, await laptop.DifferencesAsync());
    }

    [Fact]
    public async Task An_export_of_one_update_keeps_the_time_that_divides_old_from_new()
    {
        var worker = await site.StartAsync();
        var fallen = await worker.SendAsync(Snapshot(0, -9), Offer(1, -1, 60), Removal(2, -2));

        var laptop = await site.StartAsync("laptop");
        var again = await laptop.SendAsync(await ExportAsync(worker, new() { RequestId = fallen.Entry.RequestId }));

        Assert.Equal(fallen.Member("assets").GetRawText(), again.Member("assets").GetRawText());
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    public async Task A_new_worker_for_each_message_gives_the_outcomes_of_one_alone(int seed, bool hasSessions)
    {
        var arrivals = new UnreliableFeed(seed, lossRate: 0.1, hasSessions).Shuffled();
        var alone = await site.StartAsync("alone");
        await alone.SendAsync(arrivals);

        foreach (var message in arrivals)
        {
            await using var newcomer = await site.StartAsync();
            await newcomer.SendAsync(message);
        }

        var shared = await site.StartAsync();
        Assert.Equal(await OutcomesAsync(alone), await OutcomesAsync(shared));
        Assert.Equal(0, await shared.DifferencesAsync());
    }

    [Fact]
    public async Task Overtakers_count_for_a_restart_across_a_checkpoint_and_a_prune()
    {
        var worker = await site.StartAsync();
        var padding = $"\"{new string('x', 60_000)}\":0,\"type\":\"orderbook-update\"";
        await worker.SendAsync(Snapshot(0, -60));
        for (var sequence = 1; sequence <= 9; sequence++)
        {
            var update = Offer(sequence, -1, 60 + sequence);
            await worker.SendAsync(update.Replace("\"type\":\"orderbook-update\"", padding));
        }

        await worker.Store.PruneAsync(Noon.AddDays(1), _ => { });
        var restarted = await (await site.StartAsync()).SendAsync(Snapshot(0, -2, cheap: false));

        const string Written = "SELECT count(*) FROM checkpoints WHERE snapshot IS NOT NULL";
        Assert.Equal(1, await worker.Store.QueryAsync(session => session.FirstOrDefaultAsync<long>(Written)));
        Assert.Equal(9, restarted.Member("sequence").GetInt32());
    }

    [Fact]
    public async Task A_message_that_waited_for_the_store_is_judged_by_the_present()
    {
        var worker = await site.StartAsync(maxAge: 30);
        var outage = new TaskCompletionSource<int>();
        var blocking = worker.Store.TransactAsync(_ => outage.Task);
        var line = ExportedLine.Read(Json.Bytes(Snapshot(0, 0)));
        var answering = worker.Get<MessageStep>().HandleAsync(line.Consumer, new(line.Body));

        site.MoveClockTo(200);
        outage.SetResult(0);
        await blocking;

        Assert.Equal("too-old", (await answering).Entry.Reason);
        Assert.Equal(0, await worker.DifferencesAsync());
    }

    private static async Task<string[]> ExportAsync(WorkerHost worker, Selection selection) =>
        await Exporter.ExportAsync(worker.Store, selection, withState: true, default)
            .Select(line => Encoding.UTF8.GetString(line))
            .ToArrayAsync();

    private static async Task<List<string>> OutcomesAsync(WorkerHost worker) =>
        (await worker.AnswersAsync(new()))
        .ConvertAll(answer => $"{answer.Entry.Digest} {Encoding.UTF8.GetString(answer.Payload.Result)}");
}
