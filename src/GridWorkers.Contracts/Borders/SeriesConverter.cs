using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridWorkers.Contracts.Borders;

/// <summary>Writes whole millionths by hand: a year's result has tens of millions of numbers.</summary>
public sealed class SeriesConverter : JsonConverter<Series>
{
    private const int MaxNumberBytes = 26;
    private const ulong Unit = 1_000_000;
    private const ulong Zeros = 0x3030303030303030;

    public override Series Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException("A series is a list.");
        }

        var values = new List<double>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            values.Add(reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble());
        }

        return new([.. values]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Write(Utf8JsonWriter writer, Series value, JsonSerializerOptions options)
    {
        var text = ArrayPool<byte>.Shared.Rent((value.Count * MaxNumberBytes) + 2);
        var length = 0;
        foreach (var number in value.AsSpan())
        {
            text[length++] = (byte)',';
            length += Format(number, text.AsSpan(length));
        }

        length = Math.Max(1, length);
        text[0] = (byte)'[';
        text[length] = (byte)']';
        writer.WriteRawValue(text.AsSpan(0, length + 1), skipInputValidation: true);
        ArrayPool<byte>.Shared.Return(text);
    }

    // Lengths cannot be predicted, so the usual number is written as two whole words, with no branch on its digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Format(double number, Span<byte> text)
    {
        int length;
        if (!(Math.Abs(number) < 1e12))
        {
            "null"u8.CopyTo(text);
            return double.IsFinite(number) && Utf8Formatter.TryFormat(number, text, out length) ? length : 4;
        }

        var millionths = double.ConvertToIntegerNative<long>(Math.Round(number * Unit));
        var sign = (int)(millionths >>> 63);
        var (whole, fraction) = Math.DivRem((ulong)((millionths ^ -sign) + sign), Unit);
        text[0] = (byte)'-';
        length = sign + WriteWhole(whole, text[sign..]);

        // Of its eight digits the first is dropped, and the second becomes the point.
        var decimals = EightDigits(fraction) >> 8;
        BinaryPrimitives.WriteUInt64LittleEndian(text[length..], decimals + Zeros - '0' + '.');
        return length + 8 - (BitOperations.LeadingZeroCount(decimals) / 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteWhole(ulong whole, Span<byte> text)
    {
        if (whole >= 100_000_000)
        {
            Utf8Formatter.TryFormat(whole, text, out var length);
            return length;
        }

        var digits = EightDigits(whole);
        var leadingZeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
        BinaryPrimitives.WriteUInt64LittleEndian(text, (digits + Zeros) >> (8 * leadingZeros));
        return 8 - leadingZeros;
    }

    // One digit in each byte, the first in the lowest: split into fours, then pairs, then single ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(ulong value)
    {
        var (high, low) = Math.DivRem(value, 10_000);
        var fours = high | (low << 32);
        var hundreds = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        var pairs = hundreds | ((fours - (100 * hundreds)) << 16);
        var tens = ((pairs * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((pairs - (10 * tens)) << 8);
    }
}
