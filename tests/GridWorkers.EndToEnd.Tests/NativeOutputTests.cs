using GridWorkers.TestServers;

namespace GridWorkers.EndToEnd.Tests;

public sealed class NativeOutputTests : Scenario
{
    public NativeOutputTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX C library and shell.");

    [Fact]
    public async Task What_a_solver_prints_reaches_neither_stream()
    {
        Settings["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location;
        var run = await RunAsync("clear", Folder.Sample("market"), "--json");
        Assert.True(File.Exists(Here["printed"]));
        Assert.DoesNotContain("stray", run.Output + run.Errors, StringComparison.Ordinal);
        Assert.Equal("optimal", Text(run.Json.Single(), "status"));
    }

    [Fact]
    public async Task Pipes_and_standard_output_by_its_file_name_still_work()
    {
        const string Script = """
            cat "$1" | "$0" run - --json | cat > events && "$0" export --out /dev/stdout | cat
            """;
        var request = Path.Combine(Folder.Repository, "tests", "Messages", "clearing-request.json");
        var run = await StartProgram("sh", "-c", Script, Gridworkers.Command, request).EndAsync();
        Assert.Contains("clearing-completed", File.ReadAllText(Here["events"]), StringComparison.Ordinal);
        Assert.Contains("clearing-request", run.Output, StringComparison.Ordinal);
    }
}
