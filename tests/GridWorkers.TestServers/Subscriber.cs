using System.Text;
using GridWorkers.Contracts;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace GridWorkers.TestServers;

/// <summary>
/// Another program on the broker: it publishes requests and gets every event, with nothing of the product's.
/// </summary>
public sealed class Subscriber(IConnection connection, IChannel channel) : IAsyncDisposable
{
    /// <summary>Durable, so that events wait in it while the broker restarts.</summary>
    public const string Queue = "test-subscriber";

    public IChannel Channel => channel;

    /// <param name="received">Gets each event's body and <c>traceparent</c>.</param>
    public static async Task<Subscriber> ConnectAsync(string brokerUrl, Action<byte[], string?> received)
    {
        var connection = await Servers.ConnectAsync(brokerUrl);
        var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false);
        foreach (var type in MessageTypes.Events)
        {
            await channel.ExchangeDeclareAsync(type, ExchangeType.Fanout, durable: true);
            await channel.QueueBindAsync(Queue, type, "");
        }

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            object? trace = null;
            delivery.BasicProperties.Headers?.TryGetValue("traceparent", out trace);
            received(delivery.Body.ToArray(), trace is byte[] text ? Encoding.UTF8.GetString(text) : null);
            await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        await channel.BasicConsumeAsync(Queue, autoAck: false, consumer);
        return new Subscriber(connection, channel);
    }

    /// <summary>Returns once the broker has confirmed that a queue holds the message.</summary>
    public async Task PublishAsync(string type, ReadOnlyMemory<byte> body, BasicProperties? properties = null)
    {
        properties ??= new BasicProperties();
        properties.Persistent = true;
        await channel.BasicPublishAsync(type, "", mandatory: true, properties, body);
    }

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync();
        await connection.DisposeAsync();
    }
}
