using GridWorkers.Pipeline.Storage;
using GridWorkers.TestServers;
using Microsoft.Data.Sqlite;

namespace GridWorkers.EndToEnd.Tests;

public sealed class FullDiskTests : Scenario
{
    private static SqliteException Full => new("database or disk is full", 13);

    [Fact]
    public async Task A_step_is_halved_until_it_fits_and_then_keeps_its_size()
    {
        await using var store = Store.At(Here["steps.db"]);
        var steps = new ShrinkingSteps(store, largest: 16);
        var tried = new List<int>();
        Task<int> StepAsync(int size)
        {
            tried.Add(size);
            return size > 5 ? throw Full : Task.FromResult(size);
        }

        await steps.RunAsync(StepAsync);
        await steps.RunAsync(StepAsync);

        Assert.Equal([16, 16, 8, 4, 4], tried);
        await Assert.ThrowsAsync<SqliteException>(() => steps.RunAsync<int>(_ => throw Full));
    }

    [Fact]
    public async Task Prune_with_no_room_at_all_says_what_to_do()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "A limit on the size of files stands in for the disk.");
        await (await Store.OpenAsync(Here["gridworkers.db"])).DisposeAsync();

        // The runtime would map its code through a file, which the limit forbids.
        Settings["DOTNET_EnableWriteXorExecute"] = "0";
        Settings["XDG_CACHE_HOME"] = Here["cache"];
        const string Limited = "trap '' XFSZ; ulimit -f 0; exec \"$0\" prune --before 1d";

        var run = await StartProgram("sh", "-c", Limited, Gridworkers.Command).EndAsync(1);

        Assert.Contains("free 2 MB there", run.Errors);
    }
}
