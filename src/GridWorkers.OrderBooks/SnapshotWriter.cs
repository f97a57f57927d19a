using System.Buffers;
using System.ComponentModel;
using System.Text.Json;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks;

/// <summary>Writes a book as the message that <see cref="SnapshotDecoder"/> reads back to the same book.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SnapshotWriter
{
    private const int UsualOrderBytes = 100;

    private static readonly long Year3000 = new DateTime(3000, 1, 1).Ticks;

    /// <summary>One line of UTF-8, with the rows packed.</summary>
    public static byte[] Write(Snapshot snapshot, string requestId)
    {
        var message = new OrderBookSnapshot
        {
            RequestId = requestId,
            Exchange = snapshot.Book.Exchange,
            DeliveryArea = snapshot.Book.DeliveryArea,
            SnapshotTime = snapshot.Time,
            Sequence = snapshot.Sequence,
            Session = snapshot.Session,
            Assets = snapshot.Assets,
            BlockedCapacities = snapshot.Blocked.Count > 0 ? snapshot.Blocked : null,
            Standalone = snapshot.IsStandalone ? true : null,
            Orderbook = PackedRows(snapshot.Products),
        };
        return JsonSerializer.SerializeToUtf8Bytes(message, OrderBooksJson.Default.OrderBookSnapshot);
    }

    private static string PackedRows(IReadOnlyList<Product> products)
    {
        var orders = products.Sum(product => product.BuyOrders.Length + product.SellOrders.Length);
        var rows = new ArrayBufferWriter<byte>(UsualOrderBytes * (orders + (2 * products.Count) + 1));
        using var json = new Utf8JsonWriter(rows, new JsonWriterOptions { SkipValidation = true });
        json.WriteStartArray();
        foreach (var product in products)
        {
            json.WriteStartObject();
            json.WriteString("deliveryStartTime"u8, product.Start.UtcDateTime);
            json.WriteString("deliveryEndTime"u8, product.End.UtcDateTime);
            WriteSide(json, "buyOrders"u8, product.BuyOrders.Span);
            WriteSide(json, "sellOrders"u8, product.SellOrders.Span);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.Flush();
        return PackedJson.Pack(rows.WrittenSpan);
    }

    private static void WriteSide(Utf8JsonWriter json, ReadOnlySpan<byte> name, ReadOnlySpan<Order> orders)
    {
        json.WriteStartArray(name);
        foreach (var order in orders)
        {
            json.WriteStartObject();
            if (order.Id is not null)
            {
                json.WriteString("orderId"u8, order.Id);
            }

            WriteMillionths(json, "price"u8, order.PriceMillionths);
            WriteMillionths(json, "quantity"u8, order.PowerMillionths);
            if (order.Ticks < Year3000)
            {
                json.WriteString("timestamp"u8, new DateTime(order.Ticks, DateTimeKind.Utc));
            }
            else if (order.Ticks != Order.Untimed)
            {
                // Only a count can name so late a time.
                var seconds = (decimal)(order.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond;
                json.WriteNumber("timestamp"u8, seconds);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteMillionths(Utf8JsonWriter json, ReadOnlySpan<byte> name, long millionths)
    {
        Span<byte> text = stackalloc byte[32];
        json.WritePropertyName(name);
        json.WriteRawValue(text[..FixedPoint.Format(millionths, FixedPoint.Unit, text)], skipInputValidation: true);
    }
}
