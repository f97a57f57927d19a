using System.Collections.Concurrent;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.TestServers;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Benchmarks.Million;

/// <summary>
/// A publisher and subscriber that outlasts its broker. It sends again only what the broker did not confirm, and
/// notes each message's event. A request's ID is its number.
/// </summary>
internal sealed class PatientClient(Servers servers, int capacity) : IAsyncDisposable
{
    private const int Unanswered = 1000;
    private static readonly TimeSpan ConfirmTimeout = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim room = new(Unanswered);
    private readonly Guid[] eventIds = new Guid[capacity];
    private readonly ConcurrentDictionary<int, TaskCompletionSource<JsonElement>> asked = new();
    private readonly Lock gate = new();
    private Task<Subscriber>? link;

    public int Answered { get; private set; }

    public int Copies { get; private set; }

    public int SecondOutcomes { get; private set; }

    /// <summary>Returns once there is room for it.</summary>
    public async Task SendAsync(int number, byte[] body)
    {
        await TakeRoomAsync();
        _ = PublishAsync(number, body);
    }

    public async Task<JsonElement> AskAsync(int number, byte[] body)
    {
        var answer = asked[number] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        await SendAsync(number, body);
        return await answer.Task.WaitAsync(Eventually.Deadline);
    }

    /// <summary>Waits until everything is answered.</summary>
    public async Task DrainAsync()
    {
        for (var taken = 0; taken < Unanswered; taken++)
        {
            await TakeRoomAsync();
        }

        room.Release(Unanswered);
    }

    public async ValueTask DisposeAsync()
    {
        await (await LinkAsync()).DisposeAsync();
        room.Dispose();
    }

    // While it waits it keeps the link up, since no publication may be left to do that.
    private async Task TakeRoomAsync()
    {
        for (var seconds = 0; !await room.WaitAsync(TimeSpan.FromSeconds(1)); seconds++)
        {
            await LinkAsync();
            if (seconds > Eventually.Deadline.TotalSeconds)
            {
                throw new TimeoutException($"No answer came after the first {Answered:N0}.");
            }
        }
    }

    private async Task PublishAsync(int number, byte[] body)
    {
        var type = MessageHeader.Read(body).Type!;
        while (eventIds[number] == Guid.Empty)
        {
            try
            {
                await (await LinkAsync()).PublishAsync(type, body).WaitAsync(ConfirmTimeout);
                return;
            }
            catch (Exception exception) when (IsOutage(exception))
            {
                await Task.Delay(100);
            }
        }
    }

    private static bool IsOutage(Exception exception) =>
        exception is RabbitMQClientException or IOException or TimeoutException or OperationCanceledException;

    private Task<Subscriber> LinkAsync()
    {
        lock (gate)
        {
            var isLost = link is null || (link.IsCompleted && !link.Result.Channel.IsOpen);
            return isLost ? link = ConnectAsync() : link!;
        }
    }

    private async Task<Subscriber> ConnectAsync()
    {
        while (true)
        {
            try
            {
                return await Subscriber.ConnectAsync(servers.BrokerUrl, (body, _) => Note(body));
            }
            catch (Exception exception) when (IsOutage(exception))
            {
                await Task.Delay(500);
            }
        }
    }

    private void Note(byte[] body)
    {
        var header = MessageHeader.Read(body);
        if (header.Type == MessageTypes.BookStatus)
        {
            return;
        }

        var number = int.Parse(header.RequestId!, provider: null);
        var rest = body.AsSpan(body.AsSpan().IndexOf("\"eventId\":\""u8) + "\"eventId\":\""u8.Length);
        var eventId = Guid.Parse(rest[..rest.IndexOf((byte)'"')]);
        lock (gate)
        {
            if (eventIds[number] != Guid.Empty)
            {
                Copies++;
                SecondOutcomes += eventIds[number] == eventId ? 0 : 1;
                return;
            }

            eventIds[number] = eventId;
            Answered++;
        }

        room.Release();
        asked.GetValueOrDefault(number)?.SetResult(JsonElement.Parse(body));
    }
}
