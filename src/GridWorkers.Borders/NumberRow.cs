using System.Globalization;
using System.Runtime.CompilerServices;
using GridWorkers.Decoding;

namespace GridWorkers.Borders;

/// <summary>Parses <c>1.5,,-2</c>. This loop is where a year of line data spends its time.</summary>
internal static class NumberRow
{
    /// <summary>Up to this many digits, dividing by a power of ten rounds exactly as a full parser does.</summary>
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>How many values it read before a fault, or −1 where there are too many. An empty cell is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Parse(ReadOnlySpan<byte> text, Span<double> values)
    {
        var at = 0;
        for (var count = 0; count < values.Length; count++, at++)
        {
            if (at > text.Length)
            {
                return count;
            }

            var start = at;
            var negative = at < text.Length && text[at] == '-' ? 1 : 0;
            var (digits, point) = (0L, -1);
            for (at += negative; at < text.Length; at++)
            {
                if (text[at] - '0' is var digit && (uint)digit <= 9)
                {
                    digits = (10 * digits) + digit;
                }
                else if (digit == '.' - '0' && point < 0)
                {
                    point = at + 1;
                }
                else
                {
                    break;
                }
            }

            var length = at - start - negative - (point < 0 ? 0 : 1);
            if (length is > 0 and <= ExactDigits && (at == text.Length || text[at] == ','))
            {
                values[count] = digits * (1 - (2 * negative)) / Powers[point < 0 ? 0 : at - point];
                continue;
            }

            at = text[at..].IndexOf((byte)',') is >= 0 and var comma ? at + comma : text.Length;
            if (!TryParse(text[start..at], out values[count]))
            {
                return count;
            }
        }

        return at >= text.Length + Math.Sign(values.Length) ? values.Length : -1;
    }

    private static bool TryParse(ReadOnlySpan<byte> cell, out double value)
    {
        value = double.NaN;
        return cell.IsEmpty
            || (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) <= MessageLimits.MaxMagnitude);
    }
}
