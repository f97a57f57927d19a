using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>A message that has been decoded and checked.</summary>
internal abstract class Job
{
    /// <summary>What the message gives by itself, with no stored state.</summary>
    public abstract Outcome Compute(JobContext context);
}

/// <summary>A job that needs nothing but its message.</summary>
/// <param name="compute">Gives null after reporting errors to the context's findings.</param>
internal sealed class EngineJob(Func<JobContext, Outcome?> compute) : Job
{
    public override Outcome Compute(JobContext context) => compute(context) ?? Outcome.Failed(context.Findings);
}

/// <summary>A job that reads and changes stored state. Those of one partition are applied one after another.</summary>
internal abstract class StatefulJob : Job
{
    /// <summary>Null where the message asks to be computed by itself.</summary>
    public abstract object? PartitionKey { get; }

    /// <summary>The state of its partition, with nothing loaded yet.</summary>
    public abstract PartitionState NewState(StoreClock clock);
}
