using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The exchanges and queues that a broker must have.</summary>
/// <param name="books">Those that this process takes from queues of their own.</param>
internal sealed class Topology(IReadOnlyList<BookKey> books)
{
    /// <summary>Has no queue. A message to it shows whether the broker takes any.</summary>
    public const string ProbeExchange = "gridworkers-probe";

    /// <summary>Gets every event, so that a subscriber can bind by type and book.</summary>
    private const string EventsExchange = "gridworkers-events";

    /// <summary>Takes a book's messages by routing key, to the book's own queue if it has one.</summary>
    private const string BooksExchange = "gridworkers-books";

    /// <summary>Passes the other books' messages on to the exchanges of their types.</summary>
    private const string SharedBooksExchange = "gridworkers-books-shared";

    private const string OwnQueuePrefix = "orderbook";

    // The crash guard ends a poisonous message long before this. Restarts alone could reach RabbitMQ 4's limit of 20.
    private const int DeliveryLimit = 1_000_000;

    private static readonly string[] BookTypes =
    [
        MessageTypes.OrderBookSnapshot, MessageTypes.OrderBookUpdate, MessageTypes.PositionBlocked,
        MessageTypes.BucketsRequest,
    ];

    public IReadOnlyList<string> OwnQueues { get; } = [.. books.Select(QueueOf)];

    public static bool IsOwnQueue(string name) => name.StartsWith($"{OwnQueuePrefix}.", StringComparison.Ordinal);

    public static Dictionary<string, object?> ArgumentsOf(string queue) => new()
    {
        ["x-queue-type"] = "quorum",
        ["x-delivery-limit"] = DeliveryLimit,
        ["x-dead-letter-exchange"] = DeadLetters.Of(queue),
    };

    /// <summary>Declares them all, so that a request waits for a worker that has never run.</summary>
    /// <param name="strict">Whether a queue with other settings is an error, as it is at the start.</param>
    /// <returns>The queues of dead letters that an earlier release declared, with the broker's own limit.</returns>
    public async Task<List<string>> DeclareAsync(IConnection connection, bool strict)
    {
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclareAsync(ProbeExchange, ExchangeType.Fanout, durable: true);
        await channel.ExchangeDeclareAsync(EventsExchange, ExchangeType.Topic, durable: true);
        foreach (var type in MessageTypes.Events)
        {
            await channel.ExchangeDeclareAsync(type, ExchangeType.Fanout, durable: true);
            await channel.ExchangeBindAsync(EventsExchange, type, "");
        }

        var limited = new List<string>();
        foreach (var queue in MessageTypes.Requests.Concat(OwnQueues))
        {
            if (!await DeclareDeadLettersAsync(connection, DeadLetters.Of(queue), strict))
            {
                limited.Add(DeadLetters.Of(queue));
            }

            var arguments = ArgumentsOf(queue);
            if (IsOwnQueue(queue))
            {
                arguments["x-single-active-consumer"] = true;
            }

            await TryDeclareAsync(connection, queue, arguments, strict);
        }

        await RouteBooksAsync(channel);
        return limited;
    }

    private static string QueueOf(BookKey book)
    {
        // The longest key that must fit is longer than the name of its dead letters.
        var key = RoutingKeys.Of(MessageTypes.OrderBookSnapshot, book.Exchange, book.DeliveryArea);
        return key == MessageTypes.OrderBookSnapshot
            ? throw new SettingsException("--books: A book's names are too long for a routing key.")
            : RoutingKeys.Of(OwnQueuePrefix, book.Exchange, book.DeliveryArea);
    }

    // A queue's settings never change, so one of an earlier release is taken as it is.
    private static async Task<bool> DeclareDeadLettersAsync(IConnection connection, string name, bool strict)
    {
        Dictionary<string, object?> released = new() { ["x-queue-type"] = "quorum" };
        if (await TryDeclareAsync(connection, name, new(released) { ["x-delivery-limit"] = DeliveryLimit }, false))
        {
            return true;
        }

        await TryDeclareAsync(connection, name, released, strict);
        return false;
    }

    // On a channel of its own, which a refusal closes.
    private static async Task<bool> TryDeclareAsync(
        IConnection connection, string name, Dictionary<string, object?> arguments, bool strict)
    {
        await using var channel = await connection.CreateChannelAsync();
        try
        {
            await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true);
            await channel.QueueDeclareAsync(name, durable: true, exclusive: false, autoDelete: false, arguments);
            await channel.QueueBindAsync(name, name, "");
            return true;
        }
        catch (OperationInterruptedException refusal) when (!strict && !Broker.IsOutage(refusal))
        {
            // Those who consume it or send to it report that.
            return false;
        }
    }

    private async Task RouteBooksAsync(IChannel channel)
    {
        Dictionary<string, object?> others = new() { ["alternate-exchange"] = SharedBooksExchange };
        await channel.ExchangeDeclareAsync(SharedBooksExchange, ExchangeType.Topic, durable: true);
        await channel.ExchangeDeclareAsync(BooksExchange, ExchangeType.Direct, durable: true, arguments: others);
        foreach (var type in BookTypes)
        {
            await channel.ExchangeBindAsync(type, SharedBooksExchange, $"{type}.#");
            foreach (var book in books)
            {
                var key = RoutingKeys.Of(type, book.Exchange, book.DeliveryArea);
                await channel.QueueBindAsync(QueueOf(book), BooksExchange, key);
            }
        }
    }
}
