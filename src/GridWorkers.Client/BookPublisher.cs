using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>
/// Numbers a book's changes, sends heartbeats, and sends its own copy whenever the workers' may be wrong. No call waits
/// for the broker.
/// </summary>
public sealed class BookPublisher : IAsyncDisposable
{
    private readonly PublisherRole role;
    private readonly Link link;
    private readonly Action<string> warn;

    /// <param name="broker">Such as <c>amqp://user:password@host/</c>.</param>
    public BookPublisher(
        string broker, string exchange, string area, IReadOnlyList<Asset> assets, ClientOptions? options = null)
    {
        var book = new Book(exchange, area);
        options ??= new();
        warn = options.Warn;
        role = new(book, assets, options);
        link = new(broker, [book.Key("*")], role, options.Warn);
    }

    /// <summary>Sets the whole book, and perhaps new assets.</summary>
    /// <exception cref="ArgumentException">A row or an order is incomplete. Nothing changed.</exception>
    public void Replace(IEnumerable<ChangedRow> rows, IReadOnlyList<Asset>? assets = null) =>
        link.Change(() => role.Replace(rows, assets));

    /// <summary>Adds or replaces orders. A quantity of 0 removes one.</summary>
    /// <inheritdoc cref="Replace" path="/exception"/>
    public void Change(IEnumerable<ChangedRow> rows) => link.Change(() => role.Change(rows));

    /// <summary>Stops the heartbeats until the next <see cref="Replace"/>. Call it when you lose your feed.</summary>
    public void Suspend() => link.Change(role.Suspend);

    public ValueTask DisposeAsync()
    {
        if (link.Read(() => role.HasUnsent))
        {
            warn("The publisher closed without a connection, so the workers may lack its last changes.");
        }

        return link.DisposeAsync();
    }
}
