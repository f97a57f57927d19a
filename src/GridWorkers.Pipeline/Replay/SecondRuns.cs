using System.Runtime.CompilerServices;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>
/// Runs failed messages again, in this process and on the live state. One that fails again stays as it was, and sends
/// nothing.
/// </summary>
internal static class SecondRuns
{
    /// <summary>The outcome that each failed message has afterwards.</summary>
    public static async IAsyncEnumerable<Answer> RunAsync(
        Store store,
        MessageStep step,
        Selection selection,
        TimeProvider clock,
        [EnumeratorCancellation] CancellationToken stop)
    {
        var failures = store.ReadAsync(selection with { EventType = MessageTypes.RequestFailed })
            .Where(entry => entry.Unrepeatable is not (NotComparable.Retried or NotComparable.Truncated));
        await foreach (var entry in failures)
        {
            stop.ThrowIfCancellationRequested();
            var body = await store.QueryAsync(session => session.BodyAsync(entry.Seq));
            var delivery = new Delivery(body)
            {
                Retries = entry.Seq,
                TraceParent = entry.TraceParent,
                Receipt = ReceiptOf(entry, clock.GetUtcNow()),
            };
            yield return await step.HandleAsync(RequestConsumers.For(entry.MessageType), delivery);
        }
    }

    /// <summary>Its date is judged by its first receipt, and its age by the present, within its first limits.</summary>
    private static Receipt ReceiptOf(JournalEntry failed, DateTimeOffset now)
    {
        var first = failed.Receipt;
        return first with
        {
            At = StoredReceipt.AsStored(now),
            FirstAt = first.FirstAt ?? first.At,
            MaxGap = first.KnowsSessions ? first.MaxGap : ClockLimits.DefaultMaxGap,
            MinRevision = null,
            GuardsAhead = true,
            KnowsSessions = true,
        };
    }
}
