using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.OrderBooks.Claims;

namespace GridWorkers.OrderBooks;

/// <summary>Writes a <see cref="BucketsResult"/> without building its thousands of buckets first.</summary>
internal static class BucketsJson
{
    private const int MaxBucketBytes = 96;

    private static readonly JsonWriterOptions Format = new()
    {
        SkipValidation = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(IBufferWriter<byte> json, BookStep step, IEnumerable<Listing> listings)
    {
        using var writer = new Utf8JsonWriter(json, Format);
        writer.WriteStartObject();
        WriteHead(writer, step);
        writer.WriteStartArray("assets"u8);
        foreach (var (asset, periods) in listings)
        {
            var cutter = new BucketCutter(asset);
            writer.WriteStartObject();
            writer.WriteString("assetId"u8, asset.AssetId);
            writer.WriteStartArray("periods"u8);
            periods.ForEach(period => WritePeriod(writer, period, cutter));
            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static void WriteHead(Utf8JsonWriter writer, BookStep step)
    {
        var state = step.State;
        writer.WriteString("exchange"u8, state.Key.Exchange);
        writer.WriteString("deliveryArea"u8, state.Key.DeliveryArea);
        writer.WriteNumber("revision"u8, state.Revision);
        writer.WriteString("snapshotTime"u8, state.Snapshot!.Time.UtcDateTime);
        if (state.Snapshot.Sequence is { } sequence)
        {
            writer.WriteNumber("sequence"u8, sequence);
        }

        if (state.Snapshot.Session is { } session)
        {
            writer.WriteNumber("session"u8, session);
        }

        if (step.IsStale)
        {
            writer.WriteBoolean("stale"u8, true);
        }

        if (step.Position is { } position)
        {
            writer.WritePropertyName("position"u8);
            JsonSerializer.Serialize(writer, position, OrderBooksJson.Default.PositionPrices);
        }
    }

    private static void WritePeriod(Utf8JsonWriter writer, ClaimedProduct period, BucketCutter cutter)
    {
        writer.WriteStartObject();
        writer.WriteString("deliveryStart"u8, period.Product.Start.UtcDateTime);
        writer.WriteString("deliveryEnd"u8, period.Product.End.UtcDateTime);
        WriteSide(writer, "buy"u8, cutter.Offers(period, Side.Buy));
        WriteSide(writer, "sell"u8, cutter.Offers(period, Side.Sell));
        writer.WriteNumber("buyShortfallMw"u8, FixedPoint.ToDecimal(period.Buy.Shortfall));
        writer.WriteNumber("sellShortfallMw"u8, FixedPoint.ToDecimal(period.Sell.Shortfall));
        if (period.IsCrossed)
        {
            writer.WriteBoolean("crossed"u8, true);
        }

        writer.WriteEndObject();
    }

    private static void WriteSide(Utf8JsonWriter writer, ReadOnlySpan<byte> name, ReadOnlySpan<Offer> offers)
    {
        static int Put(ReadOnlySpan<byte> part, Span<byte> text)
        {
            part.CopyTo(text);
            return part.Length;
        }

        Span<byte> text = stackalloc byte[MaxBucketBytes];
        writer.WriteStartArray(name);
        foreach (var offer in offers)
        {
            var length = Put("{\"price\":"u8, text);
            length += FixedPoint.Format(offer.Price, ExactBucket.PriceUnit, text[length..]);
            length += Put(",\"maxVolumeMw\":"u8, text[length..]);
            length += FixedPoint.Format(offer.Power, FixedPoint.Unit, text[length..]);
            text[length++] = (byte)'}';
            writer.WriteRawValue(text[..length], skipInputValidation: true);
        }

        writer.WriteEndArray();
    }
}
