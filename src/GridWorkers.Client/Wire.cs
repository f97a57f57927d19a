using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using GridWorkers.Contracts;

namespace GridWorkers.Client;

/// <summary>A message on its way to an exchange.</summary>
internal sealed record Message(string Exchange, string RoutingKey, byte[] Body)
{
    /// <summary>The broker would close the connection on a larger one, each time that it is sent again.</summary>
    private const int MaxBytes = 16 << 20;

    public static Message OfRequest(string type, byte[] body) => body.Length <= MaxBytes
        ? new(type, "", body)
        : throw new ArgumentException("The request is larger than the 16 MiB that RabbitMQ takes.");

    public static string NewId(string purpose) => $"{purpose}-{Guid.NewGuid():N}";
}

internal sealed record Book(string Exchange, string Area)
{
    public const string BooksExchange = "gridworkers-books";

    /// <summary>The routing key of this book's messages of one type.</summary>
    public string Key(string type) => $"{type}.{Word(Exchange)}.{Word(Area)}";

    public Message Message<T>(string type, T message, JsonTypeInfo<T> contract) =>
        new(BooksExchange, Key(type), JsonSerializer.SerializeToUtf8Bytes(message, contract));

    private static string Word(string name) =>
        name.Replace("%", "%25").Replace(".", "%2E").Replace("*", "%2A").Replace("#", "%23");
}

/// <summary>An event of any type, by the members that several types share.</summary>
internal sealed class Event(JsonElement json)
{
    public string? Type => Text("type");

    public string RequestId => Text("requestId") ?? "";

    public string? Reason => Text("reason");

    public bool IsInStore => Member("resultInStore") is not null;

    public IReadOnlyList<RequestError> Errors => Faults("errors");

    public IReadOnlyList<RequestError> Warnings => Faults("warnings");

    public JsonElement? Member(string name) => json.TryGetProperty(name, out var value) ? value : null;

    public string? Text(string name) => Member(name)?.GetString();

    public long Number(string name) => Member(name)?.GetInt64() ?? 0;

    public T As<T>(JsonTypeInfo<T> contract) => json.Deserialize(contract)!;

    private IReadOnlyList<RequestError> Faults(string name) =>
        Member(name)?.Deserialize(EventsJson.Default.IReadOnlyListRequestError) ?? [];
}
