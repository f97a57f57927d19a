using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>
/// Sends requests to the workers and gets their answers: from this process where the bus is in memory, and else from
/// the store.
/// </summary>
internal sealed class Sender(
    Store store,
    MessageBus bus,
    MessageStep step,
    ArrivalOrder arrivals,
    ShutdownTokens shutdown,
    TimeProvider clock,
    ILogger log)
{
    private const int LongestPollMs = 200;
    private static readonly TimeSpan SlowSolve = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan SlowOrdered = TimeSpan.FromSeconds(9);

    private readonly PendingAnswers pending = new(step);

    /// <summary>
    /// How many ordered messages may be unanswered while their order still holds. Other processes' workers keep no
    /// order across queues, so on a broker each must be answered before the next is sent.
    /// </summary>
    public int OrderedWindow => bus.Broker is null ? MessageBus.OrderedWindow : 1;

    /// <summary>Ordered messages keep the order of the calls.</summary>
    /// <param name="receipt">The clock to judge it by. The live workers behind a broker use their own.</param>
    public async Task<Answer> AskAsync(RequestConsumer consumer, ReadOnlyMemory<byte> body, Receipt? receipt = null)
    {
        if (consumer == RequestConsumers.Unknown || !bus.Fits(body.Span))
        {
            return await step.HandleAsync(consumer, new Delivery(body));
        }

        if (bus.Broker is { } broker)
        {
            await SendToBrokerAsync(broker, consumer, body);
            return await PollAsync(consumer, body);
        }

        var answer = pending.Expect(Delivery.Digest(consumer.Type, body.Span));
        var ticket = consumer.IsOrdered ? arrivals.Reserve() : (long?)null;
        await bus.SendAsync(consumer.Type, new Delivery(body) { Ticket = ticket, Receipt = receipt });
        return await answer.WaitAsync(shutdown.Stopped);
    }

    /// <summary>The answer to the request that <paramref name="answer"/> caused, if it caused one.</summary>
    public async Task<Answer?> FollowUpAsync(Answer answer) => answer.Payload.FollowUp is { } request
        ? await PollAsync(RequestConsumers.For(MessageHeader.Read(request).Type), request)
        : null;

    private async Task SendToBrokerAsync(Broker broker, RequestConsumer consumer, ReadOnlyMemory<byte> body)
    {
        try
        {
            await bus.SendAsync(consumer.Type, new Delivery(body));
        }
        catch (Exception exception) when (!shutdown.Stopped.IsCancellationRequested)
        {
            throw new UnavailableException(
                $"{broker.Location} did not confirm a message. Sending it again is safe.", exception);
        }
    }

    private async Task<Answer> PollAsync(RequestConsumer consumer, ReadOnlyMemory<byte> body)
    {
        var digest = Delivery.Digest(consumer.Type, body.Span);
        var since = clock.GetTimestamp();
        var remindAfter = consumer.IsOrdered ? SlowOrdered : SlowSolve;
        for (var pause = 1; ; pause = Math.Min(pause + 1 + (pause / 4), LongestPollMs))
        {
            if (await store.QueryAsync(session => session.FindAsync(digest)) is { } entry)
            {
                return await store.QueryAsync(session => session.AnswerAsync(entry));
            }

            pending.ThrowIfAbandoned(digest);
            if (clock.GetElapsedTime(since) > remindAfter)
            {
                log.Unanswered(MessageHeader.Read(body.Span).RequestId ?? "", consumer.Type);
                remindAfter = TimeSpan.MaxValue;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(pause), clock, shutdown.Stopped);
        }
    }
}
