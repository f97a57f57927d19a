using System.ComponentModel;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GridWorkers.Decoding;

/// <summary>
/// Times in messages: ISO 8601 with a zone. A time without one could mean two instants, so it is refused.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class IsoTime
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz",
        "yyyy-MM-dd'T'HH:mm'Z'", "yyyy-MM-dd'T'HH:mmzzz",
    ];

    /// <summary>
    /// Takes a space for the <c>T</c>, as Python prints it, and cuts fractions finer than 100 ns. Years run from 1900
    /// to 2999.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset utc)
    {
        utc = default;
        text = text.Trim();
        if (TryParsePlain(text, out utc))
        {
            return true;
        }

        if (text.Length is < 17 or > 48)
        {
            return false;
        }

        Span<char> tidy = stackalloc char[text.Length];
        text.ToUpperInvariant(tidy);
        tidy[10] = tidy[10] == ' ' ? 'T' : tidy[10];
        const int FinestDigitEnd = 27;
        var hasLongFraction = tidy.Length > FinestDigitEnd && tidy[19] == '.';
        var extra = hasLongFraction ? tidy[20..].IndexOfAnyExceptInRange('0', '9') - 7 : 0;
        if (extra > 0)
        {
            tidy[(FinestDigitEnd + extra)..].CopyTo(tidy[FinestDigitEnd..]);
            tidy = tidy[..^extra];
        }

        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTimeOffset.TryParseExact(tidy, Formats, CultureInfo.InvariantCulture, Utc, out utc)
            && utc.Year is >= 1900 and < 3000;
    }

    /// <summary>As events write it: <c>2025-08-04T14:45:00Z</c>.</summary>
    public static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString(Formats[0], CultureInfo.InvariantCulture);

    /// <summary>
    /// The common form alone, in UTF-8 or UTF-16, some twenty times as fast: <c>2025-08-04T14:45:00</c>, an optional
    /// fraction, and <c>Z</c> or <c>+02:00</c>.
    /// </summary>
    public static bool TryParsePlain<TChar>(ReadOnlySpan<TChar> text, out DateTimeOffset utc)
        where TChar : unmanaged, IBinaryInteger<TChar>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static int At(ReadOnlySpan<TChar> text, int at) => int.CreateTruncating(text[at]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static int Two(ReadOnlySpan<TChar> text, int at) =>
            (uint)(At(text, at) - '0') <= 9 && (uint)(At(text, at + 1) - '0') <= 9
                ? (10 * (At(text, at) - '0')) + At(text, at + 1) - '0'
                : -10_000;

        utc = default;
        if (text.Length < 20)
        {
            return false;
        }

        var hasDateSeparators = At(text, 4) == '-' && At(text, 7) == '-';
        var hasTimeSeparators = At(text, 10) is 'T' or ' ' && At(text, 13) == ':' && At(text, 16) == ':';
        if (!hasDateSeparators || !hasTimeSeparators)
        {
            return false;
        }

        var year = (100 * Two(text, 0)) + Two(text, 2);
        var month = Two(text, 5);
        var day = Two(text, 8);
        var hour = Two(text, 11);
        var minute = Two(text, 14);
        var second = Two(text, 17);
        var end = 19;
        var ticks = ((((hour * 60L) + minute) * 60) + second) * TimeSpan.TicksPerSecond;
        if (At(text, end) == '.')
        {
            var unit = TimeSpan.TicksPerSecond / 10;
            while (++end < text.Length && (uint)(At(text, end) - '0') <= 9)
            {
                ticks += unit * (At(text, end) - '0');
                unit /= 10;
            }
        }

        var zone = text[end..];
        var isOffset = zone.Length == 6 && At(zone, 0) is '+' or '-' && At(zone, 3) == ':';
        if (isOffset && (uint)Two(zone, 1) <= 14 && (uint)Two(zone, 4) < 60)
        {
            ticks -= (At(zone, 0) == '+' ? 1 : -1) * ((Two(zone, 1) * 60) + Two(zone, 4)) * TimeSpan.TicksPerMinute;
        }
        else if (zone.Length != 1 || At(zone, 0) != 'Z')
        {
            return false;
        }

        var isMonth = year is >= 1901 and <= 2998 && month is >= 1 and <= 12;
        var isDate = isMonth && day >= 1 && (day <= 28 || day <= DateTime.DaysInMonth(year, month));
        var isTimeOfDay = (uint)hour <= 23 && (uint)minute <= 59 && (uint)second <= 59;
        if (!isDate || !isTimeOfDay)
        {
            return false;
        }

        utc = new DateTimeOffset(new DateTime(year, month, day).Ticks + ticks, TimeSpan.Zero);
        return true;
    }
}
