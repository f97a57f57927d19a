using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Hosting;
using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.Pipeline.Tests;

public sealed class StatusTests : IAsyncDisposable
{
    private readonly Site site = new();

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Fact]
    public async Task Two_workers_announce_a_gap_and_its_end_once()
    {
        WorkerHost[] workers = [await site.StartAsync(), await site.StartAsync()];
        await workers[0].SendAsync(Snapshot(0, 0, session: 7), Removal(2, 0, session: 7));
        Assert.Empty(await AnnouncedAtAsync(4.9, workers));

        var gap = Assert.Single(await AnnouncedAtAsync(6, workers));
        Assert.Equal((FeedStatus.Gap, Noon.AddSeconds(5)), (gap.Status, gap.Since));
        Assert.Equal((1, 0, 7, 1), (gap.Revision, gap.Sequence, gap.Session, gap.ExpectedSequence));
        Assert.True((await workers[1].SendAsync(Request())).IsStale());

        Assert.False((await workers[1].SendAsync(Snapshot(2, 6, session: 7))).IsStale());
        var all = await AnnouncedAtAsync(7, workers);
        Assert.Equal([FeedStatus.Gap, FeedStatus.Live], all.Select(each => each.Status));
        Assert.Equal(0, await workers[0].DifferencesAsync());
        const string Rows = "SELECT status FROM book_statuses UNION ALL SELECT count(*) || '' FROM results";
        Assert.Equal(["gap", "live", "4"], await workers[0].Store.QueryAsync(store => store.ListAsync<string>(Rows)));
    }

    [Theory]
    [InlineData(null, 60)]
    [InlineData(4.0, 4)]
    public async Task Silence_is_counted_from_the_last_heartbeat(double? maxAge, int silence)
    {
        var worker = await site.StartAsync(maxAge: maxAge);
        var other = await site.StartAsync(maxAge: 1000);
        await worker.SendAsync(Snapshot(0, 0));
        site.MoveClockTo(3);
        await worker.SendAsync(Heartbeat(1, 3));
        Assert.Empty(await AnnouncedAtAsync(2 + silence, worker, other));
        await worker.SendAsync(Request(), Claim(1), Heartbeat(1, 3));

        var silent = Assert.Single(await AnnouncedAtAsync(3 + silence, worker, other));

        Assert.Equal(FeedStatus.Silent, silent.Status);
        Assert.Equal("silent", Assert.Single((await other.SendAsync(Request())).Payload.WarningList()).Code);
    }

    [Fact]
    public async Task A_clock_fault_is_announced_and_reaches_a_new_worker_and_a_replay()
    {
        var worker = await site.StartAsync();
        await worker.SendAsync(Snapshot(0, 240), Removal(1, 0));
        Assert.Equal(FeedStatus.Clock, Assert.Single(await AnnouncedAtAsync(1, worker)).Status);

        var newcomer = await site.StartAsync();
        var refused = await newcomer.SendAsync(Claim(1));

        Assert.Equal("stale", refused.Entry.Reason);
        var alone = Replay.Verifier.VerifyAsync(worker.Store, new() { RequestId = refused.Entry.RequestId }, default);
        Assert.Null((await alone.SingleAsync()).Difference);
    }

    [Fact]
    public async Task Skips_and_failures_name_their_book()
    {
        var worker = await site.StartAsync();

        var skip = await worker.SendAsync(Snapshot(1, 0, session: 7), Removal(1, 0, session: 6));
        var failure = await worker.SendAsync(Removal(-1, 0));

        var skipped = JsonSerializer.Deserialize(skip.Event(), EventsJson.Default.RequestSkipped)!;
        var failed = JsonSerializer.Deserialize(failure.Event(), EventsJson.Default.RequestFailed)!;
        Assert.Equal(("EPEX", "TTG", 7), (skipped.Exchange, skipped.DeliveryArea, skipped.Session));
        Assert.Equal(("EPEX", "TTG"), (failed.Exchange, failed.DeliveryArea));
    }

    /// <summary>Every status event so far, after each worker has looked at the books at this time.</summary>
    private async Task<List<BookStatus>> AnnouncedAtAsync(double seconds, params WorkerHost[] workers)
    {
        site.MoveClockTo(seconds);
        await Task.WhenAll(await Task.WhenAll(workers.Select(worker => worker.Get<StatusMonitor>().CheckAsync())));
        var answers = await workers[0].AnswersAsync(new() { EventType = MessageTypes.BookStatus });
        return answers.ConvertAll(each => JsonSerializer.Deserialize(each.Event(), OrderBooksJson.Default.BookStatus)!);
    }
}
