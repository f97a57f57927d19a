using GridWorkers.Decoding;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>A message that has been decoded and checked.</summary>
internal abstract record Job;

/// <summary>A job that needs nothing but its message. It gives null after reporting errors to the work's findings.</summary>
internal sealed record EngineJob(Func<Work, Outcome?> Compute) : Job;

/// <summary>What an engine has at hand.</summary>
/// <param name="Progress">Takes a line for people.</param>
internal sealed record Work(string RequestId, Findings Findings, Action<string> Progress, CancellationToken Stop)
{
    /// <summary>Reports on the engine's own thread, unlike <see cref="Progress{T}"/>, so that lines keep their order.</summary>
    public IProgress<T> Reporting<T>(Func<T, string> describe) => new Reporter<T>(value => Progress(describe(value)));

    private sealed class Reporter<T>(Action<T> report) : IProgress<T>
    {
        public void Report(T value) => report(value);
    }
}
