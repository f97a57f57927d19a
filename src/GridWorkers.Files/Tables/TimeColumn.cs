using System.Globalization;
using System.Text.RegularExpressions;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Reads one column of times in their usual spellings. What a spelling leaves open is an error that names the flag.
/// </summary>
internal sealed partial class TimeColumn(Table table, int column)
{
    private readonly HashSet<(string Series, DateTime Local)> repeatedHour = [];
    private readonly HashSet<string> reported = [];
    private bool? dayFirst = table.Settings.DayFirst;

    /// <summary>
    /// Whether each time comes once and in order, so that the second pass through an autumn hour is winter time.
    /// </summary>
    public bool IsSequence { get; init; }

    /// <summary>The zone of times that state none.</summary>
    public TimeZoneInfo? Zone { get; init; } = ZoneOf(table, column, headerFirst: false);

    /// <summary>For a format that always has the day first.</summary>
    public bool DayFirst
    {
        get => dayFirst ?? false;
        init => dayFirst = value;
    }

    /// <summary>
    /// The zone that the header names, as in <c>MTU (CET)</c>, or <c>--time-zone</c>. UTC in a header always wins.
    /// </summary>
    public static TimeZoneInfo? ZoneOf(Table table, int column, bool headerFirst)
    {
        var header = table.Columns.ElementAtOrDefault(column) ?? "";
        var utc = UtcInHeader().Match(header);
        if (utc.Success && WrittenTime.OffsetOf(utc.Value) is { TotalHours: >= -14 and <= 14 } offset)
        {
            return TimeZoneInfo.CreateCustomTimeZone(utc.Value, offset, utc.Value, utc.Value);
        }

        var id = ZoneInHeader().Match(header.ToUpperInvariant()).Groups["region"].Value switch
        {
            "C" => "Europe/Brussels",
            "E" => "Europe/Athens",
            "W" => "Europe/Lisbon",
            _ => null,
        };
        var named = id is not null && TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null;
        return headerFirst ? named ?? table.Settings.TimeZone : table.Settings.TimeZone ?? named;
    }

    /// <summary>Takes the order of day and month from a time that shows it, such as 25/03/2025.</summary>
    public void InferDateOrder(string text)
    {
        if (dayFirst is not null || !StartsWithDayOrMonth(text))
        {
            return;
        }

        if (Split(text) is (var start, { } end))
        {
            InferDateOrder(start);
            InferDateOrder(end);
            return;
        }

        dayFirst = new WrittenTime(text).ShowsDayFirst;
    }

    /// <summary>Whether a time, or the start of an interval, is in the hour that spring skips.</summary>
    public bool IsSkipped(string text)
    {
        InferDateOrder(text);
        var written = new WrittenTime(Split(text).Start);
        return written.IsLocal && written.Clock(dayFirst) is { } local && Zone?.IsInvalidTime(local) == true;
    }

    /// <summary>A time, or <c>start - end</c>. Null after an error.</summary>
    /// <param name="series">In a long table, whose row this is: each series passes through autumn's hour twice.</param>
    public (DateTimeOffset Start, DateTimeOffset? End)? ReadInterval(string text, int line, string series = "")
    {
        var (first, second) = Split(text);
        if (Read(first, line, series) is not { } start)
        {
            return null;
        }

        if (second is null)
        {
            return (start, null);
        }

        if (EndAfter(start, second, line) is not { } end)
        {
            return null;
        }

        if (end <= start)
        {
            table.Findings.Error(
                ErrorCodes.Invalid, table.Place(column, line), $"{UserText.Quote(text)} does not end after it starts.");
            return null;
        }

        return (start, end);
    }

    /// <summary>Null after an error.</summary>
    public DateTimeOffset? Read(ReadOnlySpan<char> text, int line, string series = "")
    {
        if (PlainLocal(text) is { } plain)
        {
            return InZone(plain, text, line, series);
        }

        if (IsoTime.TryParse(text, out var time))
        {
            return time;
        }

        // Seconds or milliseconds since 1970, as databases and pandas write them.
        var mayBeUnixTime = text.Length is 10 or 13 && text[0] is '1';
        if (mayBeUnixTime && long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return DateTimeOffset.FromUnixTimeMilliseconds(text.Length == 10 ? 1000 * count : count);
        }

        var quoted = UserText.Quote(text);
        var written = new WrittenTime(text.ToString());
        InferDateOrder(text.ToString());
        if (dayFirst is null && written.NeedsDateOrder)
        {
            return ReportOnce(
                line,
                "--date-order",
                $"{quoted} could have its day or its month first. "
                + "Say which with --date-order dmy or --date-order mdy.");
        }

        var offset = written.Offset;
        var parsed = written.Clock(dayFirst);
        if (parsed is not { Year: >= 1900 and < 3000 } local || offset is { TotalHours: > 14 or < -14 })
        {
            table.Findings.Error(
                ErrorCodes.Invalid,
                table.Place(column, line),
                $"Expected a time, such as 2025-08-04T14:45:00Z, found {quoted}.");
            return null;
        }

        return offset is { } known
            ? new DateTimeOffset(local, known).ToUniversalTime()
            : InZone(local, text, line, series);
    }

    private static (string Start, string? End) Split(string text)
    {
        var dash = Math.Max(
            text.IndexOf(" - ", StringComparison.Ordinal), text.IndexOf(" – ", StringComparison.Ordinal));
        return dash < 0 ? (text, null) : (text[..dash].Trim(), text[(dash + 3)..].Trim());
    }

    private static bool StartsWithDayOrMonth(string text) =>
        text.Length > 5 && (text[1] is '/' or '-' || !char.IsAsciiDigit(text[2]));

    // The spellings of ENTSO-E's long files, read without the pattern.
    private DateTime? PlainLocal(ReadOnlySpan<char> text)
    {
        var format = text switch
        {
            [_, _, '.', ..] when text.Length == 16 => "dd.MM.yyyy HH:mm",
            [_, _, '/', ..] when text.Length == 19 => "dd/MM/yyyy HH:mm:ss",
            _ => null,
        };
        return dayFirst == true
            && format is not null
            && DateTime.TryParseExact(text, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var local)
            && local.Year is >= 1900 and < 3000
                ? local
                : null;
    }

    // An end at a change of the clocks may be written in the time before it, or after it. The first that fits is meant.
    private DateTimeOffset? EndAfter(DateTimeOffset start, string text, int line)
    {
        var local = PlainLocal(text);
        if (local is null && new WrittenTime(text) is { IsLocal: true } written)
        {
            local = written.Clock(dayFirst);
        }

        if (Zone is not { } zone || local is not { Year: >= 1900 } clock)
        {
            return Read(text, line);
        }

        bool Fits(DateTimeOffset end) =>
            end > start && (zone.GetUtcOffset(end) == end.Offset || zone.GetUtcOffset(end.AddTicks(-1)) == end.Offset);
        var asStart = new DateTimeOffset(clock, zone.GetUtcOffset(start));
        var asLater = new DateTimeOffset(clock, zone.GetUtcOffset(clock));
        var earlier = asStart < asLater ? asStart : asLater;
        var later = asStart < asLater ? asLater : asStart;
        return (Fits(earlier) ? earlier : later).ToUniversalTime();
    }

    private DateTimeOffset? InZone(DateTime local, ReadOnlySpan<char> text, int line, string series)
    {
        if (Zone is not { } zone)
        {
            return ReportOnce(
                line,
                "--time-zone",
                $"{UserText.Quote(text)} has no zone. "
                + "Name it with --time-zone, such as --time-zone Europe/Berlin or --time-zone UTC.");
        }

        if (zone.IsInvalidTime(local) || (zone.IsAmbiguousTime(local) && !IsSequence))
        {
            var why = zone.IsInvalidTime(local) ? "does not exist" : "happens twice";
            table.Findings.Error(
                ErrorCodes.Ambiguous,
                table.Place(column, line),
                $"{UserText.Quote(text)} {why} in {zone.Id}, as the clocks change. "
                + "Check --time-zone, or give the offset.");
            return null;
        }

        var offsets = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local) : [zone.GetUtcOffset(local)];
        var isFirstPass = offsets.Length > 1 && repeatedHour.Add((series, local));
        return new DateTimeOffset(local, isFirstPass ? offsets.Max() : offsets.Min()).ToUniversalTime();
    }

    private DateTimeOffset? ReportOnce(int line, string flag, string message)
    {
        if (reported.Add(flag))
        {
            table.Findings.Error(ErrorCodes.Ambiguous, table.Place(column, line), message);
        }

        return null;
    }

    [GeneratedRegex("UTC(?: ?[+-][0-9]{1,2}(?::?[0-9]{2})?)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UtcInHeader();

    [GeneratedRegex(@"\((?<region>[CEW])ET(?:/[CEW]EST)?\)")]
    private static partial Regex ZoneInHeader();
}
