using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GridWorkers.OrderBooks.Input;

/// <summary>
/// Reads the usual number and time of day as one 64-bit word each. Digit by digit, every length would be a wrong guess
/// of the processor's. Each gives −1 for anything else, which the caller then reads the long way.
/// </summary>
internal static class ShortValues
{
    private const ulong EachByte = 0x0101010101010101;

    private static ReadOnlySpan<int> UnitOfLastDigit => [1_000_000, 100_000, 10_000, 1000, 100, 10];

    /// <summary>A JSON number without a sign, of up to seven characters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Millionths(ReadOnlySpan<byte> text, out int length)
    {
        length = 0;
        if (!BinaryPrimitives.TryReadUInt64LittleEndian(text, out var word))
        {
            return -1;
        }

        word ^= '0' * EachByte;
        var others = NonDigits(word);
        var whole = BitOperations.TrailingZeroCount(others) / 8;
        var points = Unsafe.BitCast<bool, byte>((byte)(word >> (8 * whole)) == ('.' ^ '0'));
        length = BitOperations.TrailingZeroCount(others & (others - points)) / 8;
        var decimals = length - whole - points;
        var hasLeadingZero = (byte)word == 0 & whole > 1;
        if ((uint)(whole - 1) > 5 | length == 8 | decimals < points | hasLeadingZero)
        {
            return -1;
        }

        var beforePoint = (1UL << (8 * whole)) - 1;
        var digits = ((word & beforePoint) | ((word >> 8) & ~beforePoint)) << (8 * (8 - whole - decimals));

        // Pairs of digits, then fours, then all eight.
        digits = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        digits = ((digits * 100) + (digits >> 16)) & 0x0000FFFF0000FFFF;
        return (long)(uint)((digits * 10_000) + (digits >> 32)) * UnitOfLastDigit[decimals];
    }

    /// <summary>The seconds of <c>hh:mm:ss</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SecondOfDay(ReadOnlySpan<byte> text)
    {
        const ulong Colons = 0x0000FF0000FF0000;
        var midnight = BinaryPrimitives.ReadUInt64LittleEndian("00:00:00"u8);
        var word = BinaryPrimitives.ReadUInt64LittleEndian(text) ^ midnight;
        var pairs = (word * 10) + (word >> 8);
        var hour = (byte)pairs;
        var minute = (byte)(pairs >> 24);
        var second = (byte)(pairs >> 48);
        var isTime = (NonDigits(word) | (word & Colons)) == 0 && hour <= 23 && minute <= 59 && second <= 59;
        return isTime ? (((hour * 60) + minute) * 60) + second : -1;
    }

    // The top bit of each byte that is above 9. Only those up to the first byte above 127 are sure.
    private static ulong NonDigits(ulong word) => (word | (word + (0x76 * EachByte))) & (0x80 * EachByte);
}
