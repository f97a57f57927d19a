using System.Runtime.CompilerServices;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>What computing a stored message again showed. With no difference and no reason, it is the same.</summary>
/// <param name="NotComparable">One of <see cref="Messages.NotComparable"/>.</param>
internal sealed record Verdict(JournalEntry Entry, JsonDifference? Difference, string? NotComparable)
{
    /// <summary>The release that computed the stored result.</summary>
    public string Release => Entry.Release ?? Pipeline.Release.First;
}

/// <summary>Computes the stored stream again, in the order in which it was applied, and compares.</summary>
internal static class Verifier
{
    /// <summary>How a search got to its result may change from one release to the next.</summary>
    private const string SearchLog = "iterations";

    /// <summary>A query for each update would take longer than computing it.</summary>
    private const int ReadTogether = 500;

    public static async IAsyncEnumerable<Verdict> VerifyAsync(
        Store store, Selection selection, [EnumeratorCancellation] CancellationToken stop)
    {
        var recomputer = new Recomputer(store, WhatIf.None, stop);
        await foreach (var entries in store.ReadAsync(selection).Where(entry => entry.IsMessage).Chunk(ReadTogether))
        {
            var seqs = Array.ConvertAll(entries, entry => entry.Seq);
            var small = await store.QueryAsync(session => session.SmallPayloadsAsync(seqs));
            foreach (var entry in entries)
            {
                stop.ThrowIfCancellationRequested();
                var (body, result) = small.GetValueOrDefault(entry.Seq);
                yield return await VerifyAsync(store, recomputer, entry, body, result);
            }
        }
    }

    public static JsonDifference? Compare(Answer stored, Outcome replayed, string? ignored = null) =>
        stored.Entry.EventType == replayed.EventType
            ? JsonDifference.Between(stored.Payload.Result, replayed.Payload.Result, ignored)
            : new("type", stored.Entry.EventType, replayed.EventType);

    private static async Task<Verdict> VerifyAsync(
        Store store, Recomputer recomputer, JournalEntry entry, byte[]? body, byte[]? result)
    {
        if (entry.Unrepeatable is not null)
        {
            return new(entry, null, entry.Unrepeatable);
        }

        var outcome = await recomputer.ComputeAsync(entry, body);
        if (outcome.Unrepeatable == NotComparable.Interrupted)
        {
            return new(entry, null, outcome.Unrepeatable);
        }

        var stored = result is null
            ? await store.QueryAsync(session => session.AnswerAsync(entry))
            : new Answer(entry, new Payload { Result = result });
        return new(entry, Compare(stored, outcome, SearchLog), null);
    }
}
