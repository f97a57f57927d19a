using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Tests;

public sealed class CrashGuardTests : Parts
{
    private const string Digest = "digest", Crashed = "crashed", Done = "done";

    private readonly List<CrashGuard> processes = [];

    public override ValueTask DisposeAsync()
    {
        processes.ForEach(process => process.Dispose());
        return base.DisposeAsync();
    }

    [Fact]
    public async Task A_message_is_failed_after_three_deaths_and_then_forgotten()
    {
        for (var deaths = 1; deaths <= CrashGuard.MaxDeaths; deaths++)
        {
            await StartEndlessAsync(NewProcess());
            Assert.Equal(deaths, await DeathsAsync());
        }

        Assert.Equal(Crashed, await WatchAsync(NewProcess(), () => Task.FromResult(Done)));
        Assert.Equal(0, await NumberAsync("SELECT count(*) FROM attempts"));
    }

    [Fact]
    public async Task A_fault_is_no_death()
    {
        await Assert.ThrowsAsync<IOException>(() => WatchAsync(NewProcess(), () => throw new IOException()));

        Assert.Equal(0, await DeathsAsync());
    }

    [Fact]
    public async Task Redeliveries_in_outages_are_no_deaths_though_the_work_goes_on()
    {
        var process = NewProcess();
        for (var outages = 0; outages < 2 * CrashGuard.MaxDeaths; outages++)
        {
            using var connection = new CancellationTokenSource();
            await StartEndlessAsync(process, connection.Token);
            Assert.Equal(1, await DeathsAsync());

            Store.IsDown = true;
            var tried = Store.Transactions;
            await connection.CancelAsync();
            await PassTimeUntilAsync(() => Store.Transactions > tried + 1);
            Store.IsDown = false;
        }

        var last = WatchAsync(process, () => Task.FromResult(Done));
        await PassTimeUntilAsync(() => last.IsCompleted);
        Assert.Equal(Done, await last);
    }

    [Fact]
    public async Task Two_solves_on_their_last_chance_run_one_after_the_other_and_a_book_passes_them()
    {
        var process = NewProcess();
        foreach (var digest in new[] { "first", "second", "book" })
        {
            await Store.TransactAsync(session => session.SetAttemptsAsync(digest, CrashGuard.MaxDeaths - 1));
        }

        var solving = new TaskCompletionSource<string>();
        var first = WatchAsync(process, () => solving.Task, digest: "first");
        var second = WatchAsync(process, () => Task.FromResult(Done), digest: "second");
        using var turn = new ArrivalOrder().Take(new(Body: default));
        var book = WatchAsync(process, () => Task.FromResult(Done), digest: "book", turn: turn);
        await PassTimeUntilAsync(() => book.IsCompleted);
        Assert.False(second.IsCompleted);

        solving.SetResult(Done);
        Assert.Equal([Done, Done, Done], await Task.WhenAll(first, second, book));
    }

    private static Task<string> WatchAsync(
        CrashGuard process,
        Func<Task<string>> work,
        string digest = Digest,
        Turn? turn = null,
        CancellationToken withdrawn = default) =>
        process.WatchAsync(
            digest, new(Body: default) { Withdrawn = withdrawn }, turn, work, () => Task.FromResult(Crashed));

    private async Task StartEndlessAsync(CrashGuard process, CancellationToken withdrawn = default)
    {
        var started = new TaskCompletionSource();
        Task<string> NeverEnd()
        {
            started.SetResult();
            return new TaskCompletionSource<string>().Task;
        }

        var watching = WatchAsync(process, NeverEnd, withdrawn: withdrawn);
        await PassTimeUntilAsync(() => started.Task.IsCompleted || watching.IsCompleted);
        Assert.False(watching.IsCompleted);
    }

    private CrashGuard NewProcess()
    {
        processes.Add(new(Retry, Shutdown, Clock));
        return processes[^1];
    }

    private Task<int> DeathsAsync() => Store.QueryAsync(session => session.AttemptsAsync(Digest));
}
