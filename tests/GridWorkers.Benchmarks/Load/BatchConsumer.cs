using System.Text;
using System.Threading.Channels;
using GridWorkers.Contracts;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace GridWorkers.Benchmarks.Load;

/// <summary>
/// The floor for a feed: it stores each batch in one commit, publishes a ready-made event for each message with a
/// confirm, and acknowledges.
/// </summary>
/// <param name="sample">An event of the workers, whose size its own are to have.</param>
internal sealed class BatchConsumer(Store store, IConnection connection, IChannel channel, byte[] sample)
    : IAsyncDisposable
{
    public const string Queue = "batched";

    private const int BatchSize = 256;

    private readonly byte[] rest = sample[sample.AsSpan().IndexOf("\"eventId\""u8)..];

    public static async Task<BatchConsumer> DeclareAsync(Site site, byte[] sample)
    {
        await site.Store.QueryAsync(session => session.ExecuteAsync(
            "CREATE TABLE batched (body bytea COMPRESSION lz4, result bytea COMPRESSION lz4)"));
        var connection = await site.Servers.ConnectToBrokerAsync();
        var channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };

        // The next batch arrives while one is stored.
        await channel.BasicQosAsync(0, 2 * BatchSize, global: false);
        await channel.ExchangeDeclareAsync(Queue, ExchangeType.Fanout, durable: true);
        await channel.QueueDeclareAsync(Queue, durable: true, exclusive: false, autoDelete: false, quorum);
        await channel.QueueBindAsync(Queue, Queue, "");
        return new(site.Store, connection, channel, sample);
    }

    /// <summary>Consumes so many messages, and stops.</summary>
    public async Task DrainAsync(int count)
    {
        var arrived = Channel.CreateUnbounded<(ulong Tag, byte[] Body)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
            arrived.Writer.WriteAsync((delivery.DeliveryTag, delivery.Body.ToArray())).AsTask();
        var subscription = await channel.BasicConsumeAsync(Queue, autoAck: false, consumer);
        for (var left = count; left > 0; left -= BatchSize)
        {
            var batch = await arrived.Reader.ReadAllAsync().Take(Math.Min(left, BatchSize)).ToListAsync();
            await AnswerAsync([.. batch.Select(each => each.Body)]);
            await channel.BasicAckAsync(batch[^1].Tag, multiple: true);
        }

        await channel.BasicCancelAsync(subscription);
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    private async Task AnswerAsync(byte[][] bodies)
    {
        var results = Array.ConvertAll(bodies, EventFor);
        await store.QueryAsync(async session =>
        {
            session.Defer(Statement.Of("INSERT INTO batched SELECT * FROM unnest($1, $2)", bodies, results));
            await session.FlushAsync();
            return 0;
        });
        var persistent = new BasicProperties { Persistent = true };
        await Task.WhenAll(results.Select(result =>
            channel.BasicPublishAsync(MessageTypes.BucketsChanged, "", mandatory: false, persistent, result).AsTask()));
    }

    private byte[] EventFor(byte[] body) =>
    [
        .. Encoding.UTF8.GetBytes(
            $"{{\"type\":\"{MessageTypes.BucketsChanged}\",\"requestId\":\"{MessageHeader.Read(body).RequestId}\","),
        .. rest,
    ];
}
