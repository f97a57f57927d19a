using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>A snapshot if it has assets, and else an update.</summary>
public sealed record FeedItem(
    string Exchange, string Area, IReadOnlyList<ChangedRow> Rows, IReadOnlyList<Asset>? Assets);

/// <summary>Reads a book's snapshots and updates from a file of messages, for a publisher to send again.</summary>
public static class FeedFile
{
    private static readonly string[] Sides = ["buyOrders", "sellOrders"];

    /// <summary>Those of the file's first book, from its first snapshot on. An order without an ID gets one.</summary>
    /// <exception cref="InvalidDataException">A line cannot be read, or there is no snapshot.</exception>
    public static IEnumerable<FeedItem> Read(string path)
    {
        (string, string)? book = null;
        foreach (var (index, line) in File.ReadLines(path).Index())
        {
            var item = string.IsNullOrWhiteSpace(line) ? null : ReadLine(line, $"{path} line {index + 1}");
            book ??= item?.Assets is null ? null : (item.Exchange, item.Area);
            if (item is not null && (item.Exchange, item.Area) == book)
            {
                yield return item;
            }
        }

        if (book is null)
        {
            throw new InvalidDataException($"{path} has no orderbook-snapshot.");
        }
    }

    private static FeedItem? ReadLine(string line, string place)
    {
        try
        {
            return ReadItem(JsonNode.Parse(line)?.AsObject() ?? []);
        }
        catch (Exception fault)
            when (fault is JsonException or InvalidOperationException or FormatException or InvalidDataException)
        {
            throw new InvalidDataException($"{place} cannot be read: {fault.Message}", fault);
        }
    }

    private static FeedItem? ReadItem(JsonObject message)
    {
        JsonNode Member(string name) => message[name] ?? throw new InvalidDataException($"It has no {name}.");

        var type = (string?)message["type"];
        var isSnapshot = type == MessageTypes.OrderBookSnapshot;
        if (!isSnapshot && type != MessageTypes.OrderBookUpdate)
        {
            return null;
        }

        var rows = Unpacked(Member(isSnapshot ? "orderbook" : "changes")).AsArray();
        foreach (var orders in rows.SelectMany(row => Sides.Select(side => row?[side]?.AsArray() ?? [])))
        {
            foreach (var (index, order) in orders.Index())
            {
                order?["orderId"] = order["orderId"]?.ToString() ?? $"unnamed-{index}";
            }
        }

        return new(
            (string)Member("exchange")!,
            (string)Member("deliveryArea")!,
            rows.Deserialize(OrderBooksJson.Default.IReadOnlyListChangedRow)!,
            isSnapshot ? Member("assets").Deserialize(OrderBooksJson.Default.IReadOnlyListAsset) : null);
    }

    private static JsonNode Unpacked(JsonNode rows)
    {
        if (rows.GetValueKind() != JsonValueKind.String)
        {
            return rows;
        }

        using var packed = new MemoryStream(Convert.FromBase64String((string)rows!));
        using var gzip = new GZipStream(packed, CompressionMode.Decompress);
        return JsonNode.Parse(gzip) ?? new JsonArray();
    }
}
