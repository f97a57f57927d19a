using System.Text;
using GridWorkers.Pipeline.Consumers;
using GridWorkers.Pipeline.Messages;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace GridWorkers.Benchmarks.Load;

/// <summary>
/// The floor: it stores a message and a ready-made event, publishes that event with a confirm, and acknowledges.
/// </summary>
internal static class BareConsumer
{
    public const string Queue = "bare";

    /// <summary>Consumes until the connection is disposed.</summary>
    /// <param name="queue">The workers' queue whose kind and window its own is to have.</param>
    public static async Task<IConnection> StartAsync(Site site, string queue, byte[] sample)
    {
        var store = site.Store;
        var window = (ushort)RequestConsumers.For(queue).Window;
        await store.QueryAsync(
            session => session.ExecuteAsync(
                "CREATE TABLE IF NOT EXISTS bare (body bytea COMPRESSION lz4, result bytea COMPRESSION lz4)"));
        var connection = await site.Servers.ConnectToBrokerAsync();
        var channel = await connection.CreateChannelAsync(
            new CreateChannelOptions(true, true, consumerDispatchConcurrency: window));
        var consumer = new AsyncEventingBasicConsumer(channel);
        var rest = sample[sample.AsSpan().IndexOf("\"eventId\""u8)..];
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            var body = delivery.Body.ToArray();
            byte[] result =
            [
                .. Encoding.UTF8.GetBytes(
                    $"{{\"type\":\"buckets-ready\",\"requestId\":\"{MessageHeader.Read(body).RequestId}\","),
                .. rest,
            ];
            await store.QueryAsync(
                session => session.ExecuteAsync("INSERT INTO bare VALUES (@body, @result)", new { body, result }));
            await channel.BasicPublishAsync(
                "buckets-ready", "", mandatory: false, new BasicProperties { Persistent = true }, result);
            await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
        };
        await channel.BasicQosAsync(0, window, global: false);
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        await channel.ExchangeDeclareAsync(Queue, ExchangeType.Fanout, durable: true);
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false, quorum);
        await channel.QueueBindAsync(Queue, Queue, "");
        await channel.BasicConsumeAsync(Queue, autoAck: false, consumer);
        return connection;
    }
}
