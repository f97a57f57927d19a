using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Books;

/// <summary>
/// Applies one book's messages in order. Those that arrive during a commit share the next one, so a burst costs few disk
/// flushes and a lone message waits for nothing. The book's row lock orders this process against others.
/// </summary>
internal sealed class BookLane(BookKey key, Patience patience)
{
    /// <summary>Well below the messages in hand, so that the next are received and decoded while these are stored.</summary>
    private const int MaxBatch = 12;

    private readonly Lock gate = new();
    private readonly List<Item> waiting = [];
    private bool draining;
    private Book? cached;

    public bool IsIdle => !Volatile.Read(ref draining);

    public Task<Answer> ApplyAsync(Passage passage, BookJob job)
    {
        var item = new Item(passage, job, new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (gate)
        {
            waiting.Add(item);
            if (!draining)
            {
                draining = true;

                // Without the caller's context, whose trace would be lent to every later message.
                ThreadPool.UnsafeQueueUserWorkItem(lane => _ = lane.DrainAsync(), this, preferLocal: false);
            }
        }

        return item.Done.Task;
    }

    private async Task DrainAsync()
    {
        while (true)
        {
            List<Item> batch;
            lock (gate)
            {
                batch = waiting[..Math.Min(waiting.Count, MaxBatch)];
                waiting.RemoveRange(0, batch.Count);
                if (batch.Count == 0)
                {
                    draining = false;
                    return;
                }
            }

            await CommitAsync(batch);
        }
    }

    private async Task CommitAsync(List<Item> batch)
    {
        var spans = batch.ConvertAll(item => item.Passage.StartSpan("commit"));
        try
        {
            (cached, var answers) = await patience.TransactAsync(session => ApplyAllAsync(session, batch));
            spans.ForEach(span => span?.Dispose());
            foreach (var (item, answer) in batch.Zip(answers))
            {
                item.Done.SetResult(answer);
            }
        }
        catch (Exception exception) when (batch.Count == 1 || exception is OperationCanceledException)
        {
            batch.ForEach(item => item.Done.SetException(exception));
        }
        catch (Exception)
        {
            // One message's fault must not fail those that happened to share its commit.
            foreach (var item in batch)
            {
                await CommitAsync([item]);
            }
        }
        finally
        {
            spans.ForEach(span => span?.Dispose());
        }
    }

    private async Task<(Book?, List<Answer>)> ApplyAllAsync(Session session, List<Item> batch)
    {
        var book = await session.LockAndLoadAsync(key, cached, batch[0].Job.Snapshot);
        var answers = new List<Answer>();
        foreach (var (passage, job, _) in batch)
        {
            var (step, findings) = (await session.ApplyAsync(book, job, BookTables.Now), new Findings());
            var outcome = passage.Compute(() => BookJob.OutcomeOf(step, findings));
            if (await passage.AppendAsync(session, outcome, findings, entry => Placed(entry, book, job, step)) is not { } answer)
            {
                // Another delivery of the same bytes got here first.
                answers.Add(await session.RepeatAsync(passage.Digest));

                // The stored snapshot may have been left undecoded to make way for this one.
                book = book.SnapshotSeq is null && answers.Count == 1 ? await session.LockAndLoadAsync(key, null, null) : book;
                continue;
            }

            if (step.Kept && job.Position is { } position)
            {
                await session.ReplacePositionAsync(position, answer.Entry.Seq);
            }

            if (outcome.EventType == MessageTypes.BucketsReady)
            {
                Signals.SnapshotAge.Record((DateTimeOffset.UtcNow - step.State.Snapshot!.Time).TotalSeconds);
            }

            book = book.After(job, step, answer.Entry.Seq);
            answers.Add(answer);
        }

        await session.SaveAsync(book);
        return (book, answers);
    }

    private JournalEntry Placed(JournalEntry entry, Book before, BookJob job, BookStep step) => entry with
    {
        Exchange = key.Exchange,
        DeliveryArea = key.DeliveryArea,
        PositionId = job.Position?.Id,
        PreviousSeq = before.LastSeq,
        Revision = step.State.Revision,
        Kept = step.Kept,
    };

    private sealed record Item(Passage Passage, BookJob Job, TaskCompletionSource<Answer> Done);
}
