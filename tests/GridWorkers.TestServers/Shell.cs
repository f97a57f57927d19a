using System.Diagnostics;

namespace GridWorkers.TestServers;

/// <summary>Starts the programs that tests need.</summary>
public static class Shell
{
    /// <summary>Starts a program whose output goes to <paramref name="log"/>.</summary>
    public static Process Start(string log, IEnumerable<string> command, Dictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo("sh", ["-c", "exec \"$@\" </dev/null >>\"$0\" 2>&1", log, .. command])
        {
            WorkingDirectory = "/",
        };
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public static async Task RunAsync(string log, params string[] command)
    {
        using var process = Start(log, command);
        await process.WaitForExitAsync();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"{string.Join(' ', command)} failed: {(File.Exists(log) ? await File.ReadAllTextAsync(log) : "")}");
        }
    }

    /// <summary>Sends SIGTERM, and waits for the exit.</summary>
    public static async Task TerminateAsync(Process process)
    {
        await SignalAsync(process, "TERM");
        await process.WaitForExitAsync();
    }

    public static async Task SignalAsync(Process process, string signal)
    {
        using var kill = Start("/dev/null", ["sh", "-c", $"kill -{signal} {process.Id}"]);
        await kill.WaitForExitAsync();
    }
}
