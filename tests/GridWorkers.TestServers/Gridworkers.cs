using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace GridWorkers.TestServers;

/// <summary>A run of the <c>gridworkers</c> command, which sees no settings but those given here.</summary>
public sealed class Gridworkers : IDisposable
{
    private readonly ConcurrentQueue<string> output = new(), errors = new();

    /// <param name="command">A program other than <see cref="Command"/>.</param>
    public Gridworkers(
        string folder,
        IReadOnlyDictionary<string, string> settings,
        IEnumerable<string> arguments,
        string? command = null)
    {
        var start = new ProcessStartInfo(command ?? Command, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Where(name => name.Split('_')[0] is "GRIDWORKERS" or "OTEL").ToList()
            .ForEach(name => start.Environment.Remove(name));
        start.Environment["XDG_CACHE_HOME"] = Path.Combine(AppContext.BaseDirectory, "cache");
        settings.ToList().ForEach(setting => start.Environment[setting.Key] = setting.Value);
        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => Keep(output, line.Data, int.MaxValue);
        Process.ErrorDataReceived += (_, line) => Keep(errors, line.Data, KeptErrors);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    /// <summary>The build that <c>GRIDWORKERS</c> names, or else the one beside the tests.</summary>
    public static string Command { get; } = Environment.GetEnvironmentVariable("GRIDWORKERS")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "gridworkers.exe" : "gridworkers");

    public Process Process { get; }

    /// <summary>How many of the first lines of standard error are kept. A worker writes one for each message.</summary>
    public int KeptErrors { get; init; } = int.MaxValue;

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    /// <summary>Standard output, one JSON value to a line.</summary>
    public IReadOnlyList<JsonElement> Json => [.. output.Select(line => JsonElement.Parse(line))];

    /// <summary>Waits for the end, which must come with this exit code.</summary>
    public async Task<Gridworkers> EndAsync(int exitCode = 0)
    {
        await Process.WaitForExitAsync().WaitAsync(Eventually.Deadline);
        return Process.ExitCode == exitCode
            ? this
            : throw new InvalidOperationException($"Exit {Process.ExitCode}, not {exitCode}: {Errors}\n{Output}");
    }

    public async Task<Gridworkers> SaysAsync(string text)
    {
        await Eventually.TrueAsync(
            () => Errors.Contains(text, StringComparison.Ordinal) || Output.Contains(text, StringComparison.Ordinal),
            text);
        return this;
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line, int most)
    {
        if (line is not null && lines.Count < most)
        {
            lines.Enqueue(line);
        }
    }
}
