using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Books;

/// <summary>A book as the store has it now. Its row lock orders this process against others.</summary>
internal sealed class LiveBook(BookKey key, StoreClock clock) : PartitionState
{
    /// <summary>What this process last committed. It counts only once the store has confirmed it.</summary>
    private (Book Book, BookRow Row, int Format)? committed;
    private NextCheckpoint? checkpoint;

    // The transaction's own. The book is null until its first job has loaded it.
    private BookRow? row;
    private Book? confirmed;
    private Book? current;
    private long? minRevision;
    private int format;

    public override bool IsCached => committed is not null;

    public override Func<bool> LockIfUnchanged(Session session)
    {
        (confirmed, row, format) = committed!.Value;
        current = null;
        minRevision = null;
        var locked = session.LockIfUnchanged(row);
        return () => locked.Count > 0;
    }

    public override async Task LockAsync(Session session)
    {
        row = await session.LockAsync(key);
        confirmed = null;
        current = null;
        minRevision = null;
        format = RequiredFormat.Any;
        if (committed?.Book is not { } cached)
        {
            return;
        }

        var isUnchanged = (row.LastSeq, row.LastEventId) == (cached.LastSeq, cached.LastEventId);
        if (isUnchanged || await session.ConfirmsAsync(cached))
        {
            confirmed = cached;
            format = committed.Value.Format;
            return;
        }

        checkpoint = null;
        if (!await session.WasPrunedAsync(row, cached.LastSeq))
        {
            // Subscribers hold revisions that the store has lost, and would drop new ones with those numbers.
            minRevision = Math.Max(row.Revision, cached.State.Revision) + 1;
        }
    }

    public override async Task<Outcome> ApplyAsync(Session session, MessageContext message, StatefulJob job, long seq)
    {
        var bookJob = (BookJob)job;
        var now = message.Judge(seq, current is null ? minRevision : null) - clock.Skew;
        var receipt = message.Receipt;
        var before = current ?? await session.LoadLiveAsync(row!, confirmed, Replaces(bookJob, receipt));
        var state = await session.StateForAsync(before, bookJob, BooksTable.Now);
        var findings = new Findings();
        var (step, outcome) = message.TimeComputing(() =>
        {
            var applied = bookJob.ApplyTo(state, receipt);
            return (applied, BookJob.OutcomeOf(applied, findings));
        });
        if (bookJob.Message is BucketsQuery && step.State.Snapshot is not null && row!.SilentAt <= now)
        {
            // An optimizer that starts late has missed the status event.
            findings.Warn(ErrorCodes.Silent, "$", "The book's feed is silent, so these prices may be old.");
        }

        if (step.Kept)
        {
            await RecordAsync(session, before, bookJob, step, receipt);
        }

        if (outcome.EventType is MessageTypes.BucketsReady or MessageTypes.BucketsChanged)
        {
            Metrics.SnapshotAge.Record((receipt.At - step.State.Snapshot!.Time).TotalSeconds);
        }

        current = before.After(bookJob, step, seq, message.EventId, message.Delivery.Body.Length);
        row = row!.After(current, step.Moved, receipt, now);
        var place = new BookPlace(key.Exchange, key.DeliveryArea)
        {
            PositionId = (bookJob.Message as Position)?.Id,
            PreviousSeq = before.LastSeq,
            Revision = step.State.Revision,
            Kept = step.Kept,
            BookTime = step.State.Snapshot?.Time.UtcDateTime,
            Unannounced = step.State.IsUnannounced,
            ClockFault = step.State.HasClockFault,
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

        session.Save(row!);
    }

    public override void Committed()
    {
        if (current is null)
        {
            return;
        }

        committed = (current, row!, format);
        confirmed = null;
        if (checkpoint?.Shortens(current.Tail) != true)
        {
            checkpoint = NextCheckpoint.IsDue(current) ? new(current) : null;
        }
    }

    private bool Replaces(BookJob job, Receipt receipt)
    {
        if (job.Message is not Snapshot snapshot || row!.Held > 0 || receipt.IsAhead(snapshot.Time))
        {
            return false;
        }

        // The stored time is coarser than a message's, hence the margin.
        var isLater = snapshot.Time.UtcDateTime.AddMilliseconds(-1) > row.SnapshotTime;
        return row.Session is null
            ? isLater && row.Sequence is null
            : receipt.KnowsSessions && snapshot.Session > row.Session;
    }

    /// <summary>Writes what rebuilding the book will need beside the message itself.</summary>
    private async Task RecordAsync(Session session, Book before, BookJob job, BookStep step, Receipt receipt)
    {
        var seq = receipt.Number;
        switch (job.Message)
        {
            case Position position:
                await session.ReplacePositionAsync(step.State.Positions[position.Id], seq);
                break;
            case Snapshot snapshot when before.State.Feed.Meeting(snapshot, receipt) is [_, ..] met:
                await session.AddCheckpointAsync(key, Checkpoint.Of(seq, step.State.Feed.IsAhead, met, []), null);
                break;
        }

        if (RequiredFormat.Of(job.Message, before.State.Feed, receipt) is var needed && needed > format)
        {
            await session.RequireVersionAsync(needed);
            format = needed;
        }

        // A release stays in force, so that pruning keeps the version that refuses late ones.
        foreach (var id in step.State.EndedPositions.Where(id => !step.State.Positions[id].IsRelease))
        {
            await session.EndPositionAsync(key, id, seq);
        }
    }
}
