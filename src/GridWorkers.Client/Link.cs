using System.Net.Mime;
using System.Text.Json;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Client;

/// <summary>Runs a role on the broker, and connects again after any fault.</summary>
internal sealed class Link : IAsyncDisposable
{
    private const string EventsExchange = "gridworkers-events";

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    /// <summary>A broker that is short of memory blocks its publishers.</summary>
    private static readonly TimeSpan BlockedAfter = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly ConnectionFactory factory;
    private readonly string[] keys;
    private readonly Role role;
    private readonly Action<string> warn;
    private readonly Task running;
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool isClosing;

    public Link(string broker, string[] keys, Role role, Action<string> warn)
    {
        var address = new Uri(broker);
        factory = new() { Uri = address, AutomaticRecoveryEnabled = false, RequestedHeartbeat = Heartbeat };

        // The client would read a bare slash as a virtual host with no name, and accept any certificate's name.
        factory.VirtualHost = address.AbsolutePath is "/" ? "/" : factory.VirtualHost;
        factory.Ssl.AcceptablePolicyErrors = System.Net.Security.SslPolicyErrors.None;
        factory.Ssl.ServerName = address.IdnHost;
        this.keys = keys;
        this.role = role;
        this.warn = warn;
        running = Task.Run(RunAsync);
    }

    public T Read<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }

    /// <summary>Changes the role, and has its messages sent at once.</summary>
    public void Change(Action change)
    {
        lock (gate)
        {
            change();
            role.Tick();
            changed.SetResult();
            changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>Waits until a look at the role gives something.</summary>
    public async Task<T> WaitForAsync<T>(Func<T?> look, CancellationToken stop)
        where T : class
    {
        while (true)
        {
            var (found, next) = Read(() => (look(), changed.Task));
            if (found is not null)
            {
                return found;
            }

            ObjectDisposedException.ThrowIf(running.IsCompleted, this);
            await Task.WhenAny(next, running).WaitAsync(stop).ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        isClosing = true;
        await running.WaitAsync(Heartbeat).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task RunAsync()
    {
        string? lastCause = null;
        while (!isClosing)
        {
            IConnection? connection = null;
            try
            {
                connection = await factory.CreateConnectionAsync();
                await ServeAsync(connection);
            }
            catch (Exception fault)
            {
                // Whatever it was, an end of this loop would freeze the role's view.
                var cause = fault is OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotFound }
                    ? "No worker has run on it yet. Start gridworkers serve."
                    : fault.GetBaseException().Message;
                if (cause != lastCause)
                {
                    warn($"Waiting for RabbitMQ at {factory.HostName}: {cause}");
                }

                lastCause = cause;
            }

            Change(role.Disconnect);
            await CloseAsync(connection).WaitAsync(Heartbeat).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(isClosing ? TimeSpan.Zero : RetryPause);
        }
    }

    private static async Task CloseAsync(IConnection? connection)
    {
        await using (connection)
        {
            await (connection?.AbortAsync(RetryPause) ?? Task.CompletedTask);
        }
    }

    private async Task ServeAsync(IConnection connection)
    {
        var channel = await connection.CreateChannelAsync();
        var consumer = new AsyncEventingBasicConsumer(channel);
        var ended = new TaskCompletionSource<Exception>(TaskCreationOptions.RunContinuationsAsynchronously);
        consumer.ReceivedAsync += (_, delivery) => Receive(delivery, ended);
        consumer.UnregisteredAsync += (_, _) => Task.FromResult(ended.TrySetResult(
            new IOException(channel.CloseReason?.ReplyText ?? "The broker ended the subscription.")));

        // A worker declares this exchange, after its queues.
        await channel.ExchangeDeclarePassiveAsync(Book.BooksExchange);
        var queue = (await channel.QueueDeclareAsync()).QueueName;
        foreach (var key in keys)
        {
            await channel.QueueBindAsync(queue, EventsExchange, key);
        }

        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);
        Change(role.Connect);
        for (var isLast = false; !isLast;)
        {
            isLast = isClosing;
            Change(() => { });
            var next = await PublishDueAsync(channel);
            await Task.WhenAny(next, ended.Task, Task.Delay(isLast ? TimeSpan.Zero : TickInterval));
            if (ended.Task.IsCompleted)
            {
                throw await ended.Task;
            }
        }
    }

    /// <summary>Gives what ends at the role's next change.</summary>
    private async Task<Task> PublishDueAsync(IChannel channel)
    {
        var (due, next) = Read(() =>
        {
            Message[] taken = [.. role.Outbox];
            role.Outbox.Clear();
            return (taken, changed.Task);
        });
        foreach (var message in due)
        {
            var properties = new BasicProperties { Persistent = true, ContentType = MediaTypeNames.Application.Json };
            await channel.BasicPublishAsync(message.Exchange, message.RoutingKey, false, properties, message.Body)
                .AsTask()
                .WaitAsync(BlockedAfter);
        }

        return next;
    }

    private Task Receive(BasicDeliverEventArgs delivery, TaskCompletionSource<Exception> ended)
    {
        try
        {
            if (delivery.BasicProperties.Headers?.ContainsKey("gridworkers-replay") != true)
            {
                var received = new Event(JsonElement.Parse(delivery.Body.Span));
                Change(() => role.Receive(received));
            }
        }
        catch (Exception fault)
        {
            // Starting again makes the role ask for what it has missed.
            ended.TrySetResult(fault);
        }

        return Task.CompletedTask;
    }
}
