using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Books;

/// <summary>A snapshot or a position: a job that needs the state of its book, and changes it.</summary>
internal sealed record BookJob : Job
{
    public BookJob(Snapshot snapshot) => (Key, Snapshot) = (snapshot.Book, snapshot);

    public BookJob(Position position) => (Key, Position) = (position.Book, position);

    public BookKey Key { get; }

    public Snapshot? Snapshot { get; }

    public Position? Position { get; }

    public bool IsStandalone => Snapshot?.IsStandalone ?? false;

    private static Outcome Buckets(BookState state, Findings findings, BucketOverrides? overrides)
    {
        using var json = new PooledBuffer();
        Bucketing.Write(state, json, findings, overrides);
        return findings.HasErrors ? Outcome.Failed(findings) : Outcome.Completed(MessageTypes.BucketsReady, json.ToArray());
    }

    public static Outcome OutcomeOf(BookStep step, Findings findings, BucketOverrides? overrides = null) =>
        step.SkipReason is { } reason ? Outcome.Skipped(reason) : Buckets(step.State, findings, overrides);

    public BookStep ApplyTo(BookState state) => Snapshot is null ? state.Apply(Position!) : state.Apply(Snapshot);

    /// <summary>Applies it to no book. Revision 0 tells subscribers that the result is not part of the live sequence.</summary>
    public BookStep ApplyAlone() =>
        Snapshot is null ? ApplyTo(BookState.Empty(Key)) : new(new BookState(Key, 0, Snapshot, []), Kept: false, null);
}
