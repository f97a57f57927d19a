using System.Buffers;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks;

/// <summary>Cuts one order book into each asset's buckets, as <c>gridworkers bucket</c> does.</summary>
public static class Intraday
{
    private const string RowsMember = "orderbook";

    private static readonly JsonSerializerOptions Json = EngineInput.OptionsOf(OrderBookJson.Default);

    /// <summary>A bad order, or a bad asset beside a good one, is left out with a warning.</summary>
    public static Checked<BucketsResult> Bucket(OrderBook book)
    {
        ArgumentNullException.ThrowIfNull(book);
        return Bucket(EngineInput.Of(book, Json, Locate));
    }

    /// <inheritdoc cref="Bucket(OrderBook)"/>
    public static Checked<BucketsResult> Bucket(FileInput<OrderBookSnapshot> file) => Bucket(file.Input);

    private static Checked<BucketsResult> Bucket(EngineInput input) => input.Run(SnapshotDecoder.Decode, Cut);

    // Read back from the workers' JSON, so that one piece of code cuts and rounds buckets.
    private static BucketsResult? Cut(Snapshot snapshot, Findings findings)
    {
        var json = new ArrayBufferWriter<byte>();
        Bucketing.Write(new BookState(snapshot.Book, revision: 0, snapshot, []), json, findings);
        return JsonSerializer.Deserialize(json.WrittenSpan, OrderBooksJson.Default.BucketsResult);
    }

    private static string? Locate(string path) =>
        path.StartsWith(RowsMember, StringComparison.Ordinal) ? $"products{path[RowsMember.Length..]}" : null;
}
