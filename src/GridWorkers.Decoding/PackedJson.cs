using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.ComponentModel;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// The UTF-8 JSON of a large field, which is sent either in place or as base64 of gzip, in a pooled buffer.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PackedJson : IDisposable
{
    private const int GzipFrameBytes = 18;
    private const int MaxDeflateRatio = 1032;

    private byte[] buffer;
    private int length;

    private PackedJson(int capacity) => buffer = ArrayPool<byte>.Shared.Rent(capacity);

    /// <summary>Valid until disposed.</summary>
    public ReadOnlyMemory<byte> Utf8
    {
        get
        {
            var all = buffer.AsMemory(0, length);
            return all.Span.StartsWith(Encoding.UTF8.Preamble) ? all[3..] : all;
        }
    }

    /// <summary>Base64 of gzip of <paramref name="json"/>.</summary>
    public static string Pack(ReadOnlySpan<byte> json)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(json);
        }

        return Convert.ToBase64String(packed.GetBuffer(), 0, (int)packed.Length);
    }

    /// <summary>Unpacks a string, or copies an array or object. Null after an error.</summary>
    public static PackedJson? Open(JsonField field, int maxBytes = MessageLimits.MaxUnpackedBytes)
    {
        if (field.Kind is not (JsonValueKind.String or JsonValueKind.Array or JsonValueKind.Object))
        {
            field.Expected("JSON, or base64 of gzipped JSON");
            return null;
        }

        var raw = field.Raw;
        return field.Kind == JsonValueKind.String ? Unpack(field, raw, maxBytes) : Copy(field, raw, maxBytes);
    }

    /// <summary>
    /// Calls <paramref name="read"/> with the field's JSON, unpacked where it was packed. Null after an error.
    /// </summary>
    public static T? Read<T>(JsonField field, Func<JsonField, T?> read)
        where T : class
    {
        if (field.Kind is JsonValueKind.Object or JsonValueKind.Array)
        {
            return read(field);
        }

        using var json = Open(field);
        using var document = json is null ? null : JsonText.Parse(json.Utf8, field.Path, field.Findings);
        return document is null ? null : read(new JsonField(document.RootElement, field.Path, field.Findings));
    }

    public void Dispose()
    {
        if (buffer.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(buffer);
            buffer = [];
            length = 0;
        }
    }

    private static PackedJson? Copy(JsonField field, ReadOnlySpan<byte> json, int maxBytes)
    {
        if (json.Length > maxBytes)
        {
            return TooLarge(field, maxBytes);
        }

        var copy = new PackedJson(json.Length) { length = json.Length };
        json.CopyTo(copy.buffer);
        return copy;
    }

    private static PackedJson? Unpack(JsonField field, ReadOnlySpan<byte> quoted, int maxBytes)
    {
        using var gzip = new PackedJson(quoted.Length);
        if (!gzip.TryDecodeBase64(quoted))
        {
            field.Error(ErrorCodes.Malformed, "The text is not base64. Send JSON in place, or base64 of gzipped JSON.");
            return null;
        }

        if (gzip.length < GzipFrameBytes || gzip.buffer is not [0x1f, 0x8b, ..])
        {
            field.Error(ErrorCodes.Malformed, "The base64 text does not hold gzip data.");
            return null;
        }

        // The trailer's size is only a hint: the sender wrote it.
        var stated = BinaryPrimitives.ReadUInt32LittleEndian(gzip.buffer.AsSpan(gzip.length - 4));
        var expected = Math.Min(Math.Min(stated, maxBytes - 1L), (long)gzip.length * MaxDeflateRatio);
        var json = new PackedJson((int)expected + 1);
        try
        {
            var unzipped = new GZipStream(new MemoryStream(gzip.buffer, 0, gzip.length), CompressionMode.Decompress);
            if (json.TryFill(unzipped, maxBytes))
            {
                return json;
            }

            TooLarge(field, maxBytes);
        }
        catch (InvalidDataException)
        {
            field.Error(ErrorCodes.Malformed, "The gzip data is damaged or cut short.");
        }

        json.Dispose();
        return null;
    }

    private static PackedJson? TooLarge(JsonField field, int maxBytes)
    {
        field.Error(ErrorCodes.LimitExceeded, $"The JSON is larger than the limit of {maxBytes >> 20} MiB.");
        return null;
    }

    private bool TryDecodeBase64(ReadOnlySpan<byte> quoted)
    {
        if (!quoted.Contains((byte)'\\'))
        {
            return Base64.DecodeFromUtf8(quoted[1..^1], buffer, out _, out length) == OperationStatus.Done;
        }

        // Some writers escape '+' and '/', and some wrap lines.
        var reader = new Utf8JsonReader(quoted);
        reader.Read();
        try
        {
            var unescaped = buffer.AsSpan(0, reader.CopyString(buffer));
            return Base64.DecodeFromUtf8InPlace(unescaped, out length) == OperationStatus.Done;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private bool TryFill(Stream source, int maxBytes)
    {
        using (source)
        {
            while (length < maxBytes)
            {
                if (length == buffer.Length)
                {
                    var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(2L * length, maxBytes));
                    buffer.CopyTo(larger, 0);
                    ArrayPool<byte>.Shared.Return(buffer);
                    buffer = larger;
                }

                var read = source.Read(buffer, length, Math.Min(buffer.Length, maxBytes) - length);
                if (read == 0)
                {
                    return true;
                }

                length += read;
            }

            return source.ReadByte() < 0;
        }
    }
}
