using System.Collections.Concurrent;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Processing;

/// <summary>Lets messages be decoded side by side, and still reach their partition in the order of arrival.</summary>
internal sealed class ArrivalOrder
{
    private readonly ConcurrentDictionary<long, Turn> reserved = new();
    private Task last = Task.CompletedTask;
    private long tickets;

    /// <summary>Holds a place for a message about to be sent. This keeps one order across queues.</summary>
    public long Reserve()
    {
        var ticket = Interlocked.Increment(ref tickets);
        reserved[ticket] = Next();
        return ticket;
    }

    /// <summary>The reserved place, or else the end of the line.</summary>
    public Turn Take(Delivery delivery) =>
        delivery.Ticket is { } ticket && reserved.TryRemove(ticket, out var turn) ? turn : Next();

    private Turn Next()
    {
        var passed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return new Turn(Interlocked.Exchange(ref last, passed.Task), passed);
    }
}
