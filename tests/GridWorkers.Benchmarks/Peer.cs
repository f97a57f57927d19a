using System.Diagnostics;

namespace GridWorkers.Benchmarks;

/// <summary>Runs one of the Python scripts in <c>peers/</c> that a benchmark compares with.</summary>
internal static class Peer
{
    /// <summary>Debian's own interpreter sees its pandas, SciPy and igraph packages; <c>PYTHON</c> names another.</summary>
    private static string Python =>
        Environment.GetEnvironmentVariable("PYTHON") ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

    /// <summary>What the script printed.</summary>
    public static string Run(string script, params IEnumerable<string> arguments)
    {
        var path = Path.Combine(AppContext.BaseDirectory, "peers", script);
        using var process = Process.Start(new ProcessStartInfo(Python, [path, .. arguments]) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output.Trim() : throw new InvalidOperationException($"{script} exited with {process.ExitCode}.");
    }
}
