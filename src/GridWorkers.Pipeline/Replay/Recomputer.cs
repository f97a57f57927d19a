using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>
/// Computes stored messages again, and writes nothing. A book is carried from one message to the next, and rebuilt
/// from the journal wherever the selection leaves some of its messages out.
/// </summary>
internal sealed class Recomputer(Store store, WhatIf settings, CancellationToken stop)
{
    private readonly Dictionary<BookKey, Book> books = [];

    /// <param name="body">Its message, where the caller has read that.</param>
    public async Task<Outcome> ComputeAsync(JournalEntry entry, byte[]? body = null)
    {
        body ??= await store.QueryAsync(session => session.BodyAsync(entry.Seq));
        var findings = new Findings();
        try
        {
            var outcome = RequestConsumers.For(entry.MessageType).Decode(WithOptions(entry, body), findings) switch
            {
                BookJob job => BookJob.OutcomeOf(await ApplyAsync(entry, job), findings, settings.Buckets),
                { } job => job.Compute(new JobContext(entry.SentRequestId, findings, _ => { }, stop)),
                null => Outcome.Failed(findings),
            };
            stop.ThrowIfCancellationRequested();
            return outcome;
        }
        catch (Exception exception) when (exception is not (OperationCanceledException or UnavailableException)
            && !store.IsOutage(exception))
        {
            return Outcome.Fault(exception);
        }
    }

    /// <summary>The book behind stored buckets; null where pruning took it.</summary>
    public async Task<BookState?> BookBehindAsync(JournalEntry entry, byte[] body) =>
        entry is { EventType: MessageTypes.BucketsReady or MessageTypes.BucketsChanged, Unrepeatable: null }
        && RequestConsumers.For(entry.MessageType).Decode(body, new Findings()) is BookJob job
            ? (await ApplyAsync(entry, job)).State
            : null;

    private async Task<BookStep> ApplyAsync(JournalEntry entry, BookJob job)
    {
        // It never reached a book: it stood alone, or it was refused then and is accepted now.
        if (entry.Revision is null)
        {
            return job.ApplyAlone();
        }

        return await store.QueryAsync(async session =>
        {
            var before = await session.LoadBeforeAsync(entry, books.GetValueOrDefault(job.Key));
            var state = await session.StateForAsync(before, job, entry.Seq);

            // The first release kept no places, so its positions stand in the order of their last versions.
            var requeued = entry is { Release: null, Kept: true, PositionId: not null };
            var step = job.ApplyTo(requeued ? state.WithoutPosition(entry.PositionId!) : state, entry.Receipt);
            if (books.Count >= Partitioner.MaxCached && !books.ContainsKey(job.Key))
            {
                books.Remove(books.MinBy(book => book.Value.LastSeq).Key);
            }

            // Where this release decides otherwise, the next message must still meet the book that it met then.
            var agrees = step.Kept == entry.Kept && step.State.Revision == entry.Revision;
            books[job.Key] = agrees ? before.After(job, step, entry.Seq, entry.EventId, 0) : before;
            return step;
        });
    }

    private byte[] WithOptions(JournalEntry entry, byte[] body)
    {
        if (entry.MessageType != MessageTypes.ClearingRequest || settings.ClearingOptions is not { } changes)
        {
            return body;
        }

        return MessageJson.Read(body, new Findings(), message => OutcomeJson.Write(writer =>
        {
            writer.WriteStartObject();
            foreach (var (name, value) in message.Members().Where(member => !Names.Same(member.Name, "options")))
            {
                writer.WritePropertyName(name);
                writer.WriteRawValue(value.Raw, skipInputValidation: true);
            }

            var options = changes.DeepClone().AsObject();
            foreach (var (name, value) in message["options"].Optional?.Members() ?? [])
            {
                if (!options.Any(change => Names.Same(change.Key, name)))
                {
                    options[name] = JsonNode.Parse(value.Raw);
                }
            }

            writer.WritePropertyName("options");
            options.WriteTo(writer);
            writer.WriteEndObject();
        })) ?? body;
    }
}
