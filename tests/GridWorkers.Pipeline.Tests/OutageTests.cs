using static GridWorkers.Tests.QuarterHour;

namespace GridWorkers.Pipeline.Tests;

/// <summary>The retries, and what the worker says of itself meanwhile.</summary>
public sealed class OutageTests : Parts
{
    [Fact]
    public void Pauses_grow_up_to_their_limit()
    {
        int[] failures = [0, 1, 2, 6, 10_000];

        Assert.Equal([5, 15, 45, 3600, 3600], failures.Select(count => Backoff.Refusal.After(count).TotalSeconds));
    }

    [Fact]
    public async Task Only_an_outage_is_tried_again()
    {
        var tries = 0;
        Exception Next() => ++tries < 4 ? FailingStore.DiskFull : new InvalidDataException();

        var work = Retry.QueryAsync(_ => Task.FromException<int>(Next()));
        await PassTimeUntilAsync(() => work.IsCompleted);

        await Assert.ThrowsAsync<InvalidDataException>(() => work);
        Assert.Equal(4, tries);
        Assert.True(Clock.GetUtcNow() - Noon >= TimeSpan.FromMilliseconds(50 + 100 + 200));
    }

    [Fact]
    public async Task A_shutdown_ends_the_wait()
    {
        Store.IsDown = true;
        var work = Retry.TransactAsync(_ => Task.FromResult(0));

        await Shutdown.BeginAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);
    }

    [Fact]
    public async Task A_large_commit_gets_more_time_and_each_timeout_doubles_it()
    {
        Store.UsualLimit = TimeSpan.FromSeconds(6);
        var limits = new List<double>();
        Task<int> AttemptAsync(TimeSpan? limit)
        {
            limits.Add(limit!.Value.TotalSeconds);
            return limits.Count switch
            {
                1 => Task.FromException<int>(FailingStore.DiskFull),
                < 4 => Task.FromException<int>(new TimeoutException()),
                _ => Task.FromResult(0),
            };
        }

        var work = Retry.WithPatienceAsync(AttemptAsync, bytes: 100 << 20, default);
        await PassTimeUntilAsync(() => work.IsCompleted);

        Assert.Equal([106, 106, 212, 424], limits);
    }

    [Fact]
    public async Task A_full_disk_is_a_fault_until_a_write_succeeds_though_nothing_is_sent_any_more()
    {
        using var connection = new CancellationTokenSource();
        Store.IsFull = true;
        var commit = CommitAsync(Snapshot(0, 0), withdrawn: connection.Token);
        await PassTimeUntilAsync(() => Health.IsSick);
        await Health.CheckAsync();
        Assert.Contains("disk is full", Health.WhyNotCommitting);

        await connection.CancelAsync();
        await PassTimeUntilAsync(() => commit.IsCompleted);
        Clock.Advance(TimeSpan.FromMinutes(1));
        await Health.CheckAsync();
        Assert.True(Health.IsSick);

        Store.IsFull = false;
        await Health.CheckAsync();
        Assert.Equal((null, 0), (Health.WhyNotCommitting, await NumberAsync("SELECT count(*) FROM journal")));
    }

    [Fact]
    public async Task A_hiccup_makes_a_worker_not_ready_and_only_a_lasting_fault_makes_it_sick()
    {
        Store.IsDown = true;
        await Health.CheckAsync();
        Assert.Equal((true, false), (Health.WhyNotCommitting is not null, Health.IsSick));

        Clock.Advance(TimeSpan.FromSeconds(4));
        Assert.True(Health.IsSick);

        Store.IsDown = false;
        await CommitAsync(Snapshot(0, 0));
        Assert.Null(Health.WhyNotCommitting);
    }

    [Fact]
    public void Another_process_s_lock_is_no_fault()
    {
        Health.NoteFailure(new Microsoft.Data.Sqlite.SqliteException("Busy.", 5));

        Assert.Null(Health.WhyNotCommitting);
    }
}
