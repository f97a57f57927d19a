using System.Globalization;

namespace GridWorkers.Decoding;

/// <summary>Times in messages: ISO 8601 with a zone. A time without one could mean two instants, so it is refused.</summary>
public static class IsoTime
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz",
        "yyyy-MM-dd'T'HH:mm'Z'", "yyyy-MM-dd'T'HH:mmzzz",
    ];

    /// <summary>Takes a space for the <c>T</c>, as Python prints it, and cuts fractions finer than 100 ns. Years run from 1900 to 2999.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset utc)
    {
        utc = default;
        text = text.Trim();
        if (text.Length is < 17 or > 48)
        {
            return false;
        }

        Span<char> tidy = stackalloc char[text.Length];
        text.ToUpperInvariant(tidy);
        tidy[10] = tidy[10] == ' ' ? 'T' : tidy[10];
        const int FinestDigitEnd = 27;
        if (tidy.Length > FinestDigitEnd && tidy[19] == '.' && tidy[20..].IndexOfAnyExceptInRange('0', '9') - 7 is > 0 and var extra)
        {
            tidy[(FinestDigitEnd + extra)..].CopyTo(tidy[FinestDigitEnd..]);
            tidy = tidy[..^extra];
        }

        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTimeOffset.TryParseExact(tidy, Formats, CultureInfo.InvariantCulture, Utc, out utc) && utc.Year is >= 1900 and < 3000;
    }

    /// <summary>As events write it: <c>2025-08-04T14:45:00Z</c>.</summary>
    public static string Format(DateTimeOffset time) => time.UtcDateTime.ToString(Formats[0], CultureInfo.InvariantCulture);
}
