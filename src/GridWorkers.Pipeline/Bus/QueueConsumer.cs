using GridWorkers.Pipeline.Messages;
using MassTransit;

namespace GridWorkers.Pipeline.Bus;

/// <summary>Takes the messages of one queue. The bus acknowledges each when its handler returns.</summary>
/// <param name="window">How many messages a process holds at once.</param>
/// <param name="handle">Throws <see cref="UnavailableException"/> for a message that cannot be stored.</param>
internal sealed class QueueConsumer(string queue, int window, Func<Delivery, Task> handle) : IConsumer<Delivery>
{
    public string Queue => queue;

    public int Window => window;

    /// <summary>Whether its messages are quick and many, and not solves.</summary>
    public bool IsOrdered => window > 1;

    public Task HandleAsync(Delivery delivery) => handle(delivery);

    public async Task Consume(ConsumeContext<Delivery> context)
    {
        try
        {
            await handle(context.Message);
        }
        catch (UnavailableException)
        {
            // The bus in memory has no dead letters. The sender is in this process, and has been told.
        }
    }
}
