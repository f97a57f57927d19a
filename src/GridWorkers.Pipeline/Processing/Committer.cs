using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Processing;

/// <summary>
/// Stores messages with their outcomes and outbox rows, and each body only once. A commit of cached states takes two
/// round trips: one to lock them, find repeats and reserve places in the journal, and one to write and commit.
/// </summary>
internal sealed class Committer(
    Store store, OutageRetry retry, StoreHealth health, StoreClock storeClock, TimeProvider clock) : IDisposable
{
    /// <summary>Those that wait for a lock must leave connections to the rest.</summary>
    private const int CommitsApart = 8;

    private readonly SemaphoreSlim apart = new(CommitsApart);

    /// <summary>The stored answer to the same bytes, or null where they are new or are to run again.</summary>
    public async Task<Answer?> RepeatAsync(MessageContext message)
    {
        var isStored = message.Delivery.Retries is null
            && await retry.QueryAsync(session => session.FindAsync(message.Digest)) is not null;
        return isStored
            ? (await retry.TransactAsync(session => session.RepeatAsync([message.Digest], storeClock.Now)))[0]
            : null;
    }

    /// <summary>Commits one message that needs no state, however long the store is away.</summary>
    public async Task<Answer> CommitAsync(MessageContext message, Outcome outcome, CancellationToken giveUp)
    {
        if (message.Delivery.Retries is { } failed && outcome.IsFailure)
        {
            var entry = await retry.QueryAsync(session => session.EntryAsync(failed), giveUp);
            return new Answer(entry, outcome.Payload) { IsRepeat = true };
        }

        async Task<Answer[]> AppendAloneAsync(Session session)
        {
            var places = await PlacesAsync(session, [message]);
            return await AppendAsync(session, places, [message], (_, _) => Task.FromResult(outcome));
        }

        var bytes = (long)message.Delivery.Body.Length + outcome.Payload.ResultLength;
        var answers = await retry.WithPatienceAsync(
            limit => AttemptAsync([message], AppendAloneAsync, limit), bytes, giveUp);
        return answers[0];
    }

    /// <summary>Waits for one partition's lock and for the store, and commits the whole batch or none of it.</summary>
    public async Task<Answer[]> CommitAsync(Batch batch)
    {
        var state = batch.Partition.State;
        async Task<Answer[]> LockAndApplyAsync(Session session)
        {
            await state.LockAsync(session);
            return await ApplyAsync(session, await PlacesAsync(session, MessagesOf([batch])), [batch]);
        }

        async Task<Answer[]> AttemptApartAsync(TimeSpan? limit)
        {
            await apart.WaitAsync();
            try
            {
                return batch.DropWithdrawn() ? await AttemptAsync(MessagesOf([batch]), LockAndApplyAsync, limit) : [];
            }
            finally
            {
                apart.Release();
            }
        }

        var answers = await retry.WithPatienceAsync(AttemptApartAsync, batch.Bytes, CancellationToken.None);
        if (answers.Length > 0)
        {
            state.Committed();
        }

        return answers;
    }

    /// <summary>
    /// Tries once to commit the batches of cached states together, and waits for no lock. A batch gets null where its
    /// state is locked or has changed, and all get null after any fault.
    /// </summary>
    public async Task<Answer[]?[]> TryCommitAsync(List<Batch> batches)
    {
        var messages = MessagesOf(batches);
        List<Batch> locked = [];
        async Task<Answer[]> LockAndApplyAsync(Session session)
        {
            var locks = batches.ConvertAll(batch => batch.Partition.State.LockIfUnchanged(session));
            var places = await PlacesAsync(session, messages);
            locked = [.. batches.Where((_, index) => locks[index]())];
            return await ApplyAsync(session, places, locked);
        }

        try
        {
            var limit = retry.LimitFor(batches.Sum(batch => batch.Bytes), earlierTimeouts: 0);
            var answers = await AttemptAsync(messages, LockAndApplyAsync, limit);
            var byBatch = new Answer[]?[batches.Count];
            var taken = 0;
            foreach (var batch in locked)
            {
                batch.Partition.State.Committed();
                byBatch[batches.FindIndex(each => each.Partition == batch.Partition)] =
                    answers[taken..(taken + batch.Jobs.Count)];
                taken += batch.Jobs.Count;
            }

            return byBatch;
        }
        catch (Exception)
        {
            // Each batch meets the fault again when it commits apart, if the fault is its own.
            return new Answer[]?[batches.Count];
        }
    }

    public void Dispose() => apart.Dispose();

    private static MessageContext[] MessagesOf(List<Batch> batches) =>
        [.. batches.SelectMany(batch => batch.Jobs).Select(job => job.Message)];

    /// <summary>Finds repeats and reserves places, in the round trip that takes the locks.</summary>
    private static async Task<Places> PlacesAsync(Session session, MessageContext[] messages)
    {
        foreach (var failed in messages.Select(message => message.Delivery.Retries).OfType<long>())
        {
            session.Retire(failed);
        }

        var stored = session.StoredDigests(Array.ConvertAll(messages, message => message.Digest));
        var seqs = session.ReserveSeqs(messages.Length);
        await session.FlushAsync();
        return new([.. stored], seqs);
    }

    private async Task<Answer[]> AttemptAsync(
        MessageContext[] messages, Func<Session, Task<Answer[]>> work, TimeSpan? limit)
    {
        var spans = Array.ConvertAll(messages, message => message.StartSpan("commit"));
        try
        {
            var answers = await TransactAsync(work, limit);
            if (answers.Length > 0)
            {
                health.NoteCommit();
            }

            return answers;
        }
        catch (Exception exception) when (store.IsOutage(exception))
        {
            health.NoteFailure(exception);
            throw;
        }
        finally
        {
            Array.ForEach(spans, span => span?.Dispose());
        }
    }

    private async Task<Answer[]> TransactAsync(Func<Session, Task<Answer[]>> work, TimeSpan? limit)
    {
        try
        {
            return await store.TransactAsync(work, limit);
        }
        catch (Exception exception) when (store.IsDuplicate(exception))
        {
            // Another process stored the same bytes meanwhile, so this time they are a repeat.
            return await store.TransactAsync(work, limit);
        }
    }

    private async Task<Answer[]> ApplyAsync(Session session, Places places, List<Batch> batches)
    {
        var jobs = batches.SelectMany(batch => batch.Jobs, (batch, job) => (batch.Partition.State, job)).ToList();
        var answers = await AppendAsync(session, places, MessagesOf(batches), (index, seq) =>
            jobs[index].State.ApplyAsync(session, jobs[index].job.Message, jobs[index].job.Job, seq));
        foreach (var batch in batches)
        {
            await batch.Partition.State.SaveAsync(session);
        }

        return answers;
    }

    /// <param name="outcomeOf">Takes a message's index and its place in the journal. Repeats never get there.</param>
    private async Task<Answer[]> AppendAsync(
        Session session, Places places, MessageContext[] messages, Func<int, long, Task<Outcome>> outcomeOf)
    {
        var answers = new Answer[messages.Length];
        var rows = new List<NewMessage>(messages.Length);
        var repeats = new List<int>();
        foreach (var (index, message) in messages.Index())
        {
            if (!places.Seen.Add(message.Digest))
            {
                repeats.Add(index);
                continue;
            }

            var seq = places.Seqs[rows.Count];
            var outcome = await outcomeOf(index, seq);
            if (outcome.IsFailure && message.Delivery.Retries is not null)
            {
                throw new FailedAgainException(outcome);
            }

            rows.Add(message.ToStore(outcome, seq, clock.GetUtcNow().UtcDateTime));
            answers[index] = rows[^1].Answer;
        }

        session.Append([.. rows], storeClock.Now);
        if (repeats.Count > 0)
        {
            string[] digests = [.. repeats.Select(index => messages[index].Digest)];
            foreach (var (index, answer) in repeats.Zip(await session.RepeatAsync(digests, storeClock.Now)))
            {
                answers[index] = answer;
            }
        }

        return answers;
    }

    /// <param name="Seen">The digests that are stored, or come earlier in this commit.</param>
    private sealed record Places(HashSet<string> Seen, List<long> Seqs);
}
