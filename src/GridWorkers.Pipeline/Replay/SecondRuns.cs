using System.Runtime.CompilerServices;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Hosting;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>
/// Runs failed messages again, in this process and on the live state. One that fails again stays as it was, and sends nothing.
/// </summary>
internal static class SecondRuns
{
    /// <summary>The outcome that each failed message has afterwards.</summary>
    public static async IAsyncEnumerable<Answer> RunAsync(
        WorkerHost host, Selection selection, [EnumeratorCancellation] CancellationToken stop)
    {
        var failures = host.Store.ReadAsync(selection with { EventType = MessageTypes.RequestFailed });
        await foreach (var entry in failures.Where(entry => entry.Unrepeatable is not (Unrepeatables.Retried or Unrepeatables.Truncated)))
        {
            stop.ThrowIfCancellationRequested();
            var body = await host.Store.QueryAsync(session => session.BodyAsync(entry.Seq));
            var delivery = new Delivery(body) { Retries = entry.Seq, TraceParent = entry.TraceParent };
            yield return await host.Step.HandleAsync(RequestConsumers.KindOf(entry.MessageType), delivery);
        }
    }
}
