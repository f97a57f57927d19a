using System.Diagnostics;
using GridWorkers.Pipeline.Bus;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;

namespace GridWorkers.Pipeline.Hosting;

/// <summary>
/// Sends requests to the workers and gets their answers: from this process where the bus is in memory, and else from the store.
/// </summary>
internal sealed class Sender
{
    private const int LongestPollMs = 200;
    private static readonly TimeSpan Remind = TimeSpan.FromSeconds(90);

    private readonly WorkerHost host;
    private readonly List<(string Digest, TaskCompletionSource<Answer> Answer)> waiting = [];

    public Sender(WorkerHost host)
    {
        this.host = host;
        host.Step.Answered += Deliver;
    }

    /// <summary>
    /// How many book messages may be unanswered while their order still holds. Other processes' workers keep no order across
    /// two queues, so on a broker each must be answered before the next is sent.
    /// </summary>
    public int BookWindow => host.Bus.Broker is null ? MessageBus.BookWindow : 1;

    /// <summary>Book messages keep the order of the calls.</summary>
    public async Task<Answer> AskAsync(RequestKind kind, byte[] body)
    {
        if (kind == RequestConsumers.Unknown || !host.Bus.Fits(body))
        {
            return await host.Step.HandleAsync(kind, new Delivery(body));
        }

        var digest = Delivery.Digest(kind.Type, body);
        if (host.Bus.Broker is { } broker)
        {
            await SendToBrokerAsync(broker, kind, body);
            return await PollAsync(kind, body, digest);
        }

        var answer = new TaskCompletionSource<Answer>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (waiting)
        {
            waiting.Add((digest, answer));
        }

        await host.Bus.SendAsync(kind, new Delivery(body) { Ticket = kind.IsBook ? host.Step.Turnstile.Reserve() : null });
        using var abandon = host.Stopped.Register(() => answer.TrySetCanceled(host.Stopped));
        return await answer.Task;
    }

    /// <summary>The answer to the request that <paramref name="answer"/> caused, if it caused one.</summary>
    public async Task<Answer?> FollowUpAsync(Answer answer)
    {
        if (answer.Payload.FollowUp is not { } request)
        {
            return null;
        }

        var kind = RequestConsumers.KindOf(MessageHeader.Read(request).Type);
        return await PollAsync(kind, request, Delivery.Digest(kind.Type, request));
    }

    private async Task SendToBrokerAsync(Broker broker, RequestKind kind, byte[] body)
    {
        try
        {
            await host.Bus.SendAsync(kind, new Delivery(body));
        }
        catch (Exception exception) when (!host.Stopped.IsCancellationRequested)
        {
            throw new UnavailableException($"{broker.Location} did not confirm a message. Sending it again is safe.", exception);
        }
    }

    private async Task<Answer> PollAsync(RequestKind kind, byte[] body, string digest)
    {
        var since = Stopwatch.GetTimestamp();
        var patience = kind.IsBook ? Remind / 10 : Remind;
        for (var pause = 1; ; pause = Math.Min(pause + 1 + (pause / 4), LongestPollMs))
        {
            if (await host.Store.QueryAsync(async session =>
                await session.FindAsync(digest) is { } entry ? await session.AnswerAsync(entry) : null) is { } answer)
            {
                return answer;
            }

            if (Stopwatch.GetElapsedTime(since) > patience)
            {
                host.Log.Unanswered(MessageHeader.Read(body).RequestId ?? "", kind.Type);
                patience = TimeSpan.MaxValue;
            }

            await Task.Delay(pause, host.Stopped);
        }
    }

    private void Deliver(Answer answer)
    {
        lock (waiting)
        {
            if (waiting.FindIndex(asked => asked.Digest == answer.Entry.Digest) is >= 0 and var index)
            {
                waiting[index].Answer.TrySetResult(answer);
                waiting.RemoveAt(index);
            }
        }
    }
}
