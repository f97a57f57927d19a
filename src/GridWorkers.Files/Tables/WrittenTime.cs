using System.Globalization;
using System.Text.RegularExpressions;

namespace GridWorkers.Files.Tables;

/// <summary>What the spelling of one time says, without its column's zone or order of day and month.</summary>
internal readonly partial struct WrittenTime(string text)
{
    private static readonly string[] NamedMonths =
    [
        "d-MMM-yyyy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy", "d-MMM-yy",
    ];

    private readonly Match parts = Pattern().Match(text);

    /// <summary>Whether it is a time that states no zone.</summary>
    public bool IsLocal => parts.Success && !parts.Groups["zone"].Success;

    public TimeSpan? Offset => OffsetOf(parts.Groups["zone"].Value);

    /// <summary>With points between them, the day is always first.</summary>
    public bool NeedsDateOrder => parts.Groups["mark"].Value is "/" or "-" && Number("first") != Number("second");

    /// <summary>Null where both numbers could be a month.</summary>
    public bool? ShowsDayFirst => Math.Max(Number("first"), Number("second")) > 12 ? Number("first") > 12 : null;

    public static TimeSpan? OffsetOf(string zone)
    {
        var digits = string.Concat(zone.Where(char.IsAsciiDigit));
        var number = digits is "" ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);
        var minutes = digits.Length > 2 ? (number / 100 * 60) + (number % 100) : 60 * number;
        return zone.ToUpperInvariant() switch
        {
            "" => null,
            "CET" or "BST" or "WEST" => TimeSpan.FromHours(1),
            "CEST" or "EET" => TimeSpan.FromHours(2),
            "EEST" => TimeSpan.FromHours(3),
            _ => TimeSpan.FromMinutes(zone.Contains('-') ? -minutes : minutes),
        };
    }

    /// <summary>Null where it is no time.</summary>
    public DateTime? Clock(bool? dayFirst)
    {
        var named = parts.Groups["named"];
        var day = named.Success ? named.Value : YearMonthDay(dayFirst ?? true);
        var formats = named.Success ? NamedMonths : ["yyyy-M-d"];
        var isDate = DateTime.TryParseExact(
            day, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        return parts.Success && isDate && date.Year < 3000 ? date + TimeOfDay() : null;
    }

    private int Number(string name) =>
        parts.Groups[name].Success ? int.Parse(parts.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private string YearMonthDay(bool dayFirst)
    {
        var written = Number("year");
        var year = written < 100 ? 2000 + written : written;
        if (parts.Groups["day"].Success)
        {
            return $"{year}-{Number("month")}-{Number("day")}";
        }

        var first = Number("first");
        var second = Number("second");
        return dayFirst ? $"{year}-{second}-{first}" : $"{year}-{first}-{second}";
    }

    private TimeSpan? TimeOfDay()
    {
        var hour = Number("hour");
        var minute = Number("minute");
        var seconds = Number("seconds");
        var meridiem = parts.Groups["half"].Value;
        var hourOfDay = meridiem switch
        {
            "" => hour,
            "p" or "P" => (hour % 12) + 12,
            _ => hour % 12,
        };
        var clock = new TimeSpan(hourOfDay, minute, seconds);
        var lastHour = meridiem is "" ? 24 : 12;
        var partsAreInRange = hour <= lastHour && minute < 60 && seconds < 60;
        if (!partsAreInRange || clock.TotalHours > 24)
        {
            return null;
        }

        var ticks = parts.Groups["fraction"].Value.PadRight(7, '0').AsSpan(0, 7);
        return clock + TimeSpan.FromTicks(long.Parse(ticks, CultureInfo.InvariantCulture));
    }

    [GeneratedRegex(
        """
        ^(?: (?<year>[0-9]{4})
             (?: [-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2}) | (?<month>[0-9]{2})(?<day>[0-9]{2}) )
           | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) [-/.] (?<year>[0-9]{4}|[0-9]{2})
           | (?<named> [0-9]{1,2}[-\ ][a-z]{3,9}[-\ ][0-9]{2,4} | [a-z]{3,9}\ [0-9]{1,2},?\ [0-9]{4} ) )
        (?: (?:T|,?\s+) (?<hour>[0-9]{1,2}) :? (?<minute>[0-9]{2})
            (?: :? (?<seconds>[0-9]{2}) (?: [.,](?<fraction>[0-9]+) )? )?
            \s* (?: (?<half>[ap])\.?m\.? )? )?
        \s* (?: \(?
            (?<zone> Z | [CEW]ES?T | BST | (?:UTC|GMT)? [+-][0-9]{1,2} (?: :?[0-9]{2} )? | UTC | GMT ) \)? )? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
