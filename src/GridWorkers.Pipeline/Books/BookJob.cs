using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>A job that needs the state of its book.</summary>
/// <param name="message">A snapshot, an update, a position or a query.</param>
internal sealed class BookJob(BookKey key, object message) : StatefulJob
{
    public BookKey Key => key;

    public object Message => message;

    public override object? PartitionKey => message is Snapshot { IsStandalone: true } ? null : key;

    public static Outcome OutcomeOf(BookStep step, Findings findings, BucketOverrides? overrides = null)
    {
        foreach (var warning in step.Warnings)
        {
            findings.Warn(warning.Code, warning.Path, warning.Message);
        }

        if (step.Error is { } error)
        {
            findings.Error(error.Code, error.Path, error.Message);
            return Outcome.Failed(findings);
        }

        // Under other settings, an update that changed no bucket may change some.
        var mayDiffer = overrides is not null && step.Change is not null;
        if (step.Skip is { } skip && !mayDiffer)
        {
            return Outcome.Skipped(skip with { Session = step.State.Snapshot?.Session });
        }

        using var json = new PooledBuffer();
        if (Bucketing.WriteEvent(step, json, findings, overrides) is { } type)
        {
            return Outcome.Completed(type, json.ToArray());
        }

        return findings.HasErrors ? Outcome.Failed(findings) : Outcome.Skipped(new() { Reason = SkipResult.NoChange });
    }

    public override PartitionState NewState(StoreClock clock) => new LiveBook(key, clock);

    public override Outcome Compute(JobContext context) => OutcomeOf(ApplyAlone(), context.Findings);

    public BookStep ApplyTo(BookState state, Receipt receipt)
    {
        if (receipt.MinRevision is not { } revision || revision <= state.Revision)
        {
            return Apply(state, receipt);
        }

        var warning = new RequestError(
            ErrorCodes.StoreWentBack,
            "$",
            $"The store has lost messages of this book, as after a restore. It goes on from revision {revision}. "
            + "Send a snapshot, and every live position again.");
        var step = Apply(state with { Revision = revision, IsUnannounced = true }, receipt);
        return step with { Warnings = [warning, .. step.Warnings] };
    }

    /// <summary>Applies it to no book. Revision 0 says that the result is not part of the live sequence.</summary>
    public BookStep ApplyAlone() => message is Snapshot snapshot
        ? new(new BookState(key, 0, snapshot, []), Kept: false, null)
        : Apply(BookState.Empty(key), Receipt.None);

    private BookStep Apply(BookState state, Receipt receipt) => message switch
    {
        Snapshot snapshot => state.Apply(snapshot, receipt),
        BookUpdate update => state.Apply(update, receipt),
        Position position => state.Apply(position, receipt),
        _ => state.Query(receipt),
    };
}
