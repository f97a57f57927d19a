using System.Diagnostics;
using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks;

internal static class Measure
{
    public static double Median(IEnumerable<double> values)
    {
        List<double> sorted = [.. values.Order()];
        return sorted[sorted.Count / 2];
    }

    /// <summary>The fastest of a few runs, which leaves out compilation and a busy neighbour.</summary>
    public static double Seconds(Action work, int runs = 3) => Enumerable.Range(0, runs).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    });

    /// <summary>One whole run of the command on an empty store, with its peak memory.</summary>
    public static (double Seconds, long Megabytes) Process(params string[] arguments) =>
        Run(Gridworkers.Command, arguments);

    /// <inheritdoc cref="Process"/>
    public static (double Seconds, long Megabytes) Run(string build, params string[] arguments)
    {
        using var folder = new Folder();
        var clock = Stopwatch.StartNew();
        var peak = 0L;
        using var process = Shell.Start(
            folder["output"], [build, .. arguments, "--json", "--database", folder["bench.db"]]);
        while (!process.WaitForExit(20))
        {
            peak = Math.Max(peak, Megabytes(process.Id, "VmHWM"));
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException(File.ReadAllText(folder["output"]));
    }

    /// <summary>A line of Linux's status of a process; 0 once it has ended.</summary>
    public static long Megabytes(int process, string line)
    {
        try
        {
            var found = File.ReadLines($"/proc/{process}/status")
                .FirstOrDefault(each => each.StartsWith(line, StringComparison.Ordinal));
            return found is null ? 0 : long.Parse(string.Concat(found.Where(char.IsAsciiDigit)), provider: null) >> 10;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    public static void Compare(string work, double ours, string peer, double theirs) =>
        Console.WriteLine($"{work}: {ours:F3} s; {peer} {theirs:F3} s; {theirs / ours:F1} times as fast");
}
