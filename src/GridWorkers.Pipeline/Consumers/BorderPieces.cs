using System.Buffers;
using System.Text.Json;
using GridWorkers.Borders;
using GridWorkers.Contracts.Borders;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Consumers;

/// <summary>Writes a large result of border accounting one border at a time.</summary>
internal static class BorderPieces
{
    /// <summary>Each is a few megabytes.</summary>
    private const int BordersAhead = 3;

    public static LargeResult Of(BorderOverview overview)
    {
        var type = BordersJson.Default.BordersResult;
        var frame = OutcomeJson.Write(overview.Result with { Borders = [] }, type);
        return new(OutcomeJson.Write(overview.Result, type), Pieces(overview, frame));
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Pieces(BorderOverview overview, byte[] frame)
    {
        // Only times and numbers stand before that list.
        var gap = frame.AsSpan().IndexOf("\"borders\":["u8) + "\"borders\":["u8.Length;
        yield return frame.AsMemory(0, gap);
        var borders = overview.Result.Borders;
        var ahead = new Queue<Task<PooledBuffer>>();
        for (var next = 0; next < borders.Count || ahead.Count > 0;)
        {
            for (; next < borders.Count && ahead.Count < BordersAhead; next++)
            {
                var place = next;
                ahead.Enqueue(Task.Run(() => Write(overview.WithSeries(borders[place]), place == 0)));
            }

            using var piece = ahead.Dequeue().GetAwaiter().GetResult();
            yield return piece.Written;
        }

        yield return frame.AsMemory(gap);
    }

    private static PooledBuffer Write(Border border, bool isFirst)
    {
        var buffer = new PooledBuffer();
        buffer.Write(isFirst ? [] : ","u8);
        using var writer = new Utf8JsonWriter(buffer, OutcomeJson.WriterOptions);
        JsonSerializer.Serialize(writer, border, BordersJson.Default.Border);
        return buffer;
    }
}
