using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Replay;
using GridWorkers.Pipeline.Storage;
using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.Pipeline.Tests;

public sealed class PartitionTests : Parts
{
    private static readonly string[] Areas = [.. Enumerable.Range(0, 20).Select(number => $"area-{number}")];

    [Fact]
    public async Task Books_share_a_commit_and_each_keeps_its_order()
    {
        await Task.WhenAll(Areas.Select(area => CommitAsync(Snapshot(0, 0), area)));
        var before = Store.Transactions;

        var answers = await WhileTheStoreIsBusyAsync(() =>
            from sequence in Enumerable.Range(1, 5)
            from area in Areas
            select CommitAsync(Offer(sequence, 0, 50 - sequence), area));

        Assert.All(answers, answer => Assert.Equal("buckets-changed", answer.Entry.EventType));
        Assert.InRange(Store.Transactions - before, 2, 3);
    }

    [Fact]
    public async Task A_faulty_message_fails_no_other_of_its_commit_or_its_book()
    {
        await Task.WhenAll(Areas.Select(area => CommitAsync(Snapshot(0, 0), area)));
        await ExecuteAsync(
            "CREATE TRIGGER refuse BEFORE INSERT ON positions BEGIN SELECT RAISE(ABORT, 'not today'); END");
        Task<Answer>? faulty = null;

        var answers = await WhileTheStoreIsBusyAsync(() =>
        {
            faulty = CommitAsync(Claim(1), Areas[0]);
            return Areas.Select(area => CommitAsync(Removal(1, 0), area));
        });

        Assert.Contains("not today", (await Assert.ThrowsAnyAsync<Exception>(() => faulty!)).Message);
        Assert.All(answers, answer => Assert.Equal(2, answer.Entry.Revision));
    }

    [Fact]
    public async Task A_book_that_another_worker_moved_is_brought_up_to_date_without_a_warning()
    {
        await CommitAsync(Snapshot(0, 0));
        await CommitAsync(Removal(1, 0), through: new Partitioner(Committer, StoreClock));

        var answer = await CommitAsync(Offer(2, 0, 60));

        Assert.Equal((3, null), (answer.Entry.Revision, answer.Payload.Warnings));
    }

    [Fact]
    public async Task So_is_one_whose_last_message_here_was_pruned()
    {
        var other = new Partitioner(Committer, StoreClock);
        await CommitAsync(Snapshot(0, 0));
        await CommitAsync(Snapshot(1, 1, cheap: false), through: other);
        await ExecuteAsync("DELETE FROM outbox");
        Assert.Equal(1, (await Store.PruneAsync(Noon.AddDays(1), _ => { })).Deleted);

        var answer = await CommitAsync(Offer(2, 2, 60));

        Assert.Equal((3, null), (answer.Entry.Revision, answer.Payload.Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task After_a_restore_the_store_counts_and_no_revision_is_used_again(int othersUpdates)
    {
        await CommitAsync(Snapshot(0, 0));
        await ExecuteAsync("CREATE TABLE backup AS SELECT * FROM books");
        await CommitAsync(Offer(1, 0, 10));
        await CommitAsync(Offer(2, 0, 11));
        await ExecuteAsync(
            """
            DELETE FROM journal WHERE seq > 1; DELETE FROM payloads WHERE seq > 1; DELETE FROM outbox;
            UPDATE sqlite_sequence SET seq = 1; DELETE FROM books; INSERT INTO books SELECT * FROM backup
            """);
        var other = new Partitioner(Committer, StoreClock);
        for (var sequence = 1; sequence <= othersUpdates; sequence++)
        {
            await CommitAsync(Heartbeat(sequence, 0), through: other);
        }

        var asked = await CommitAsync(Request());
        var next = await CommitAsync(Heartbeat(othersUpdates + 1, 0));

        var best = asked.Member("assets")[0].GetProperty("periods")[0].GetProperty("buy")[0];
        Assert.Equal(50, best.GetProperty("price").GetInt32());
        Assert.Equal((4, "store-went-back"), (asked.Entry.Revision, asked.Payload.WarningList().Single().Code));
        Assert.Equal((5, "buckets-ready", null), (next.Entry.Revision, next.Entry.EventType, next.Payload.Warnings));
        Selection[] selections = [new(), new() { RequestId = next.Entry.RequestId }];
        foreach (var selection in selections)
        {
            var verdicts = await Verifier.VerifyAsync(Store, selection, default).ToListAsync();
            Assert.All(verdicts, verdict => Assert.Null(verdict.Difference));
        }
    }

    [Fact]
    public async Task An_outage_is_waited_out_except_by_a_message_that_went_back_to_its_queue()
    {
        using var connection = new CancellationTokenSource();
        await CommitAsync(Snapshot(0, 0));
        Store.IsDown = true;
        var withdrawn = CommitAsync(Removal(1, 0), withdrawn: connection.Token);
        var patient = CommitAsync(Request());
        await PassTimeUntilAsync(() => Health.IsSick);

        await connection.CancelAsync();
        await PassTimeUntilAsync(() => withdrawn.IsCompleted);
        Store.IsDown = false;
        await PassTimeUntilAsync(() => patient.IsCompleted);

        Assert.True(withdrawn.IsCanceled);
        Assert.Equal(0, (await patient).Member("sequence").GetInt32());
    }

    private async Task<Answer[]> WhileTheStoreIsBusyAsync(Func<IEnumerable<Task<Answer>>> send)
    {
        var busy = new TaskCompletionSource<int>();
        var blocking = Store.TransactAsync(_ => busy.Task);
        var commits = send().ToList();
        busy.SetResult(0);
        await blocking;
        return await Task.WhenAll(commits);
    }
}
