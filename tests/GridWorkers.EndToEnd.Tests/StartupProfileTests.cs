namespace GridWorkers.EndToEnd.Tests;

public sealed class StartupProfileTests : Scenario
{
    private string Cache => Settings[OperatingSystem.IsWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME"] = Here["cache"];

    [Fact]
    public async Task Only_a_run_that_succeeds_leaves_its_profile_and_one_that_is_spoilt_is_replaced()
    {
        Assert.SkipWhen(Environment.ProcessorCount == 1, "The runtime records nothing on one core.");
        var profile = Path.Combine(Cache, "gridworkers", "borders.profile");
        await Start("borders", "absent").EndAsync(1);
        Assert.Empty(Directory.GetFiles(Path.GetDirectoryName(profile)!));

        File.WriteAllText(profile, "spoilt");
        await RunAsync("borders", Folder.Sample("borders"));
        Assert.Equal([profile], Directory.GetFiles(Path.GetDirectoryName(profile)!));
        Assert.InRange(new FileInfo(profile).Length, 1000, long.MaxValue);
    }

    [Fact]
    public async Task A_cache_that_cannot_be_written_stops_nothing()
    {
        File.WriteAllText(Cache, "A file stands where the folder should be.");
        Assert.Equal("borders-completed", Text(await JsonAsync("borders", Folder.Sample("borders")), "type"));
    }
}
