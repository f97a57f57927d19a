using System.Diagnostics;
using System.Globalization;

namespace GridWorkers.Benchmarks;

/// <summary>Runs one of the Python scripts in <c>peers/</c> that a benchmark compares with.</summary>
internal static class Peer
{
    /// <summary>
    /// Debian's own interpreter sees its pandas, SciPy and igraph packages; <c>PYTHON</c> names another.
    /// </summary>
    private static string Python =>
        Environment.GetEnvironmentVariable("PYTHON")
        ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

    /// <summary>The seconds that the script printed for its own work.</summary>
    public static double Seconds(string script, params IEnumerable<string> arguments) => double.Parse(
        Run(Path.Combine(AppContext.BaseDirectory, "peers", script), arguments), CultureInfo.InvariantCulture);

    /// <summary>What a script printed.</summary>
    public static string Run(string path, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Python, [path, .. arguments]) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{path} exited with {process.ExitCode}.");
    }
}
