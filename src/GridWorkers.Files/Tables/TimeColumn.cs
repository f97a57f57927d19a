using System.Globalization;
using System.Text.RegularExpressions;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>Reads one column of times in their usual spellings. What a spelling leaves open is an error that names the flag.</summary>
internal sealed partial class TimeColumn(Table table, int column)
{
    private static readonly string[] NamedMonths =
    [
        "d-MMM-yyyy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "d-MMM-yy",
    ];

    private readonly HashSet<DateTime> repeatedHour = [];
    private readonly HashSet<string> reported = [];
    private bool? dayFirst = table.Settings.DayFirst;

    /// <summary>Whether each time comes once and in order, so that the second pass through an autumn hour is winter time.</summary>
    public bool IsSequence { get; init; }

    /// <summary>Takes the order of day and month from a time that shows it, such as 25/03/2025.</summary>
    public void Learn(string text)
    {
        if (dayFirst is null && text.Length > 5 && !char.IsAsciiDigit(text[1] is '/' or '-' ? text[1] : text[2])
            && Spelling().Match(text) is { Success: true } parts
            && parts.Groups["first"].Success && (Number(parts, "first") > 12 || Number(parts, "second") > 12))
        {
            dayFirst = Number(parts, "first") > 12;
        }
    }

    /// <summary>Null after an error.</summary>
    public DateTimeOffset? Read(ReadOnlySpan<char> text, int line)
    {
        if (IsoTime.TryParse(text, out var time))
        {
            return time;
        }

        // Seconds or milliseconds since 1970, as databases and pandas write them.
        if (text.Length is 10 or 13 && long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            && text[0] is '1' && count > 0)
        {
            return DateTimeOffset.FromUnixTimeMilliseconds(text.Length == 10 ? 1000 * count : count);
        }

        var (quoted, parts) = (UserText.Quote(text), Spelling().Match(text.ToString()));
        Learn(text.ToString());
        if (parts.Groups["first"].Success && dayFirst is null && parts.Groups["mark"].Value != "."
            && Number(parts, "first") != Number(parts, "second"))
        {
            return Once(
                line,
                "--date-order",
                $"{quoted} could have its day or its month first. Say which with --date-order dmy or --date-order mdy.");
        }

        if (!parts.Success || Local(parts) is not { Year: >= 1900 and < 3000 } local
            || Offset(parts.Groups["zone"].Value) is { TotalHours: > 14 or < -14 })
        {
            table.Findings.Error(ErrorCodes.Invalid, table.Place(column, line), $"Expected a time, such as 2025-08-04T14:45:00Z, found {quoted}.");
            return null;
        }

        var offset = Offset(parts.Groups["zone"].Value)
            ?? (table.Columns[column].Contains("utc", StringComparison.OrdinalIgnoreCase) ? TimeSpan.Zero : null);
        return offset is { } known ? new DateTimeOffset(local, known).ToUniversalTime() : InZone(local, quoted, line);
    }

    private static int Number(Match parts, string name) =>
        parts.Groups[name].Success ? int.Parse(parts.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static TimeSpan? Offset(string zone)
    {
        var digits = string.Concat(zone.Where(char.IsAsciiDigit));
        var minutes = digits is "" ? 0 : int.Parse(digits, CultureInfo.InvariantCulture) is var number
            && digits.Length > 2 ? (number / 100 * 60) + (number % 100) : 60 * number;
        return zone.ToUpperInvariant() switch
        {
            "" => null,
            "CET" or "BST" => TimeSpan.FromHours(1),
            "CEST" or "EET" => TimeSpan.FromHours(2),
            "EEST" => TimeSpan.FromHours(3),
            _ => TimeSpan.FromMinutes(zone.Contains('-') ? -minutes : minutes),
        };
    }

    private DateTime? Local(Match parts)
    {
        var (first, second, year) = (Number(parts, "first"), Number(parts, "second"), Number(parts, "year"));
        var (day, month) = parts.Groups["day"].Success
            ? (Number(parts, "day"), Number(parts, "month"))
            : dayFirst ?? true ? (first, second) : (second, first);
        var (spelt, formats) = parts.Groups["named"].Success
            ? (parts.Groups["named"].Value, NamedMonths)
            : ($"{(year < 100 ? 2000 + year : year)}-{month}-{day}", ["yyyy-M-d"]);
        var (hour, minute, seconds, half) =
            (Number(parts, "hour"), Number(parts, "minute"), Number(parts, "seconds"), parts.Groups["half"].Value);
        var clock = new TimeSpan(half is "" ? hour : (hour % 12) + (half is "p" or "P" ? 12 : 0), minute, seconds);
        return DateTime.TryParseExact(spelt, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) && date.Year < 3000
            && hour <= (half is "" ? 24 : 12) && minute < 60 && seconds < 60 && clock.TotalHours <= 24
                ? date + clock + TimeSpan.FromTicks(
                    long.Parse(parts.Groups["fraction"].Value.PadRight(7, '0').AsSpan(0, 7), CultureInfo.InvariantCulture))
                : null;
    }

    private DateTimeOffset? InZone(DateTime local, string quoted, int line)
    {
        if (table.Settings.TimeZone is not { } zone)
        {
            return Once(
                line,
                "--time-zone",
                $"{quoted} has no zone. Name it with --time-zone, such as --time-zone Europe/Berlin or --time-zone UTC.");
        }

        if (zone.IsInvalidTime(local) || (zone.IsAmbiguousTime(local) && !IsSequence))
        {
            var why = zone.IsInvalidTime(local) ? "does not exist" : "happens twice";
            table.Findings.Error(
                ErrorCodes.Ambiguous,
                table.Place(column, line),
                $"{quoted} {why} in {zone.Id}, as the clocks change. Check --time-zone, or give the offset.");
            return null;
        }

        var offsets = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local) : [zone.GetUtcOffset(local)];
        return new DateTimeOffset(local, offsets.Length > 1 && repeatedHour.Add(local) ? offsets.Max() : offsets.Min()).ToUniversalTime();
    }

    private DateTimeOffset? Once(int line, string flag, string message)
    {
        if (reported.Add(flag))
        {
            table.Findings.Error(ErrorCodes.Ambiguous, table.Place(column, line), message);
        }

        return null;
    }

    [GeneratedRegex(
        """
        ^(?: (?<year>[0-9]{4}) (?: [-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2}) | (?<month>[0-9]{2})(?<day>[0-9]{2}) )
           | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) [-/.] (?<year>[0-9]{4}|[0-9]{2})
           | (?<named> [0-9]{1,2}[-\ ][a-z]{3,9}[-\ ][0-9]{2,4} | [a-z]{3,9}\ [0-9]{1,2},?\ [0-9]{4} ) )
        (?: (?:T|,?\s+) (?<hour>[0-9]{1,2}) :? (?<minute>[0-9]{2}) (?: :? (?<seconds>[0-9]{2}) (?: [.,](?<fraction>[0-9]+) )? )?
            \s* (?: (?<half>[ap])\.?m\.? )? )?
        \s* (?<zone> Z | CES?T | EES?T | BST | (?:UTC|GMT)? [+-][0-9]{1,2} (?: :?[0-9]{2} )? | UTC | GMT )? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Spelling();
}
