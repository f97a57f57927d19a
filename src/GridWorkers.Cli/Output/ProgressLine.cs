using System.Diagnostics;

namespace GridWorkers.Cli.Output;

/// <summary>Says on standard error, every two seconds, how far a long job is. A short one says nothing.</summary>
internal sealed class ProgressLine(Terminal terminal, string verb, long? total = null) : IProgress<long>
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private long lastShown = Stopwatch.GetTimestamp();

    public long Count { get; private set; }

    public void Advance() => Report(Count + 1);

    public void Report(long value)
    {
        Count = value;
        if (Stopwatch.GetElapsedTime(lastShown) >= Interval)
        {
            lastShown = Stopwatch.GetTimestamp();
            terminal.Note(total is null ? $"{verb} {value:N0}" : $"{verb} {value:N0} of {total:N0}");
        }
    }
}
