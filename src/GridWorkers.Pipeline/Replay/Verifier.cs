using System.Runtime.CompilerServices;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>What computing one stored message again showed. With neither a difference nor a reason, the result is the same.</summary>
/// <param name="NotComparable">One of <see cref="Unrepeatables"/>.</param>
internal sealed record Verdict(JournalEntry Entry, JsonDifference? Difference, string? NotComparable);

/// <summary>Computes the stored stream again, in the order in which it was applied, and compares.</summary>
internal static class Verifier
{
    public static async IAsyncEnumerable<Verdict> VerifyAsync(
        Store store, Selection selection, [EnumeratorCancellation] CancellationToken stop)
    {
        var recomputer = new Recomputer(store, WhatIf.None, stop);
        await foreach (var entry in store.ReadAsync(selection))
        {
            stop.ThrowIfCancellationRequested();
            if (entry.Unrepeatable is not null)
            {
                yield return new(entry, null, entry.Unrepeatable);
                continue;
            }

            var outcome = await recomputer.ComputeAsync(entry);
            yield return outcome.Unrepeatable == Unrepeatables.Interrupted
                ? new(entry, null, outcome.Unrepeatable)
                : new(entry, Compare(await store.QueryAsync(session => session.AnswerAsync(entry)), outcome), null);
        }
    }

    public static JsonDifference? Compare(Answer stored, Outcome replayed) => stored.Entry.EventType == replayed.EventType
        ? JsonDifference.Between(stored.Payload.Result, replayed.Payload.Result)
        : new("type", stored.Entry.EventType, replayed.EventType);
}
