using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Books;

/// <summary>A book as the store has it now. Its row lock orders this process against others.</summary>
internal sealed class LiveBook(BookKey key) : PartitionState
{
    /// <summary>The store format that has updates. An earlier release would answer from the last snapshot.</summary>
    private const int FormatOfUpdates = 3;

    private BookRow? row;
    private Book? committed;
    private NextCheckpoint? checkpoint;

    /// <summary>Null until the transaction's first job has loaded it.</summary>
    private Book? current;

    public override async Task LockAsync(Session session)
    {
        current = null;
        row = await session.LockAsync(key);
    }

    public override async Task<Outcome> ApplyAsync(Session session, MessageContext message, StatefulJob job, long seq)
    {
        var bookJob = (BookJob)job;
        var limits = message.Limits;
        var receipt = JournalEntry.ReceiptOf(seq, message.ReceivedAt, limits.MaxAheadMs, limits.MaxAgeMs);
        var before = current ?? await session.LoadLiveAsync(row!, committed, Replaces(bookJob, receipt));
        var state = await session.StateForAsync(before, bookJob, BooksTable.Now);
        var findings = new Findings();
        var (step, outcome) = message.TimeComputing(() =>
        {
            var applied = bookJob.ApplyTo(state, receipt);
            return (applied, BookJob.OutcomeOf(applied, findings));
        });
        if (step.Kept)
        {
            await RecordAsync(session, before, bookJob, step, seq);
        }

        if (outcome.EventType is MessageTypes.BucketsReady or MessageTypes.BucketsChanged)
        {
            Metrics.SnapshotAge.Record((receipt.At - step.State.Snapshot!.Time).TotalSeconds);
        }

        current = before.After(bookJob, step, seq, message.Delivery.Body.Length);
        var place = new BookPlace(key.Exchange, key.DeliveryArea)
        {
            PositionId = (bookJob.Message as Position)?.Id,
            PreviousSeq = before.LastSeq,
            Revision = step.State.Revision,
            Kept = step.Kept,
            BookTime = step.State.Snapshot?.Time.UtcDateTime,
            Unannounced = step.State.IsUnannounced,
            Limits = limits,
        };
        return outcome.WithWarnings([.. message.Findings.Warnings.Union(findings.Warnings)]) with { Place = place };
    }

    public override async Task SaveAsync(Session session)
    {
        if (current is null)
        {
            return;
        }

        var next = checkpoint?.Shortens(current.Tail) == true ? checkpoint : null;
        if (current.Tail.IsOverdue && NextCheckpoint.IsDue(current))
        {
            next ??= new(current);
        }

        if (next is not null && (next.IsWritten || current.Tail.IsOverdue))
        {
            current = current with { Tail = await next.StoreAsync(session, current.Tail) };
        }

        await session.SaveAsync(current.Row);
    }

    public override void Committed()
    {
        committed = current ?? committed;
        if (committed is not null && checkpoint?.Shortens(committed.Tail) != true)
        {
            checkpoint = NextCheckpoint.IsDue(committed) ? new(committed) : null;
        }
    }

    // The stored time is coarser than a message's, hence the margin.
    private bool Replaces(BookJob job, Receipt receipt) =>
        job.Message is Snapshot snapshot
        && snapshot.Time.UtcDateTime.AddMilliseconds(-1) > row!.SnapshotTime
        && row.Held == 0
        && !receipt.IsAhead(snapshot.Time);

    /// <summary>Writes what rebuilding the book will need beside the message itself.</summary>
    private async Task RecordAsync(Session session, Book before, BookJob job, BookStep step, long seq)
    {
        switch (job.Message)
        {
            case Position position:
                await session.ReplacePositionAsync(step.State.Positions[position.Id], seq);
                break;
            case Snapshot when before.State.Feed.HeldCount > 0:
                await session.AddCheckpointAsync(key, seq, step.State.Feed.IsAhead, before.HeldSeqs, null);
                break;
            case BookUpdate when before.Tail.Bytes == 0:
                await session.RequireVersionAsync(FormatOfUpdates);
                break;
        }

        // A release stays in force, so that pruning keeps the version that refuses late ones.
        foreach (var id in step.State.EndedPositions.Where(id => !step.State.Positions[id].IsRelease))
        {
            await session.EndPositionAsync(key, id, seq);
        }
    }
}
