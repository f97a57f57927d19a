namespace GridWorkers.Files;

/// <summary>
/// Settles what a file leaves open. Where a setting is null and matters, the reader stops and names its flag.
/// </summary>
public sealed record ReadSettings
{
    /// <summary><c>--time-zone</c>: the zone of times that state none.</summary>
    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary><c>--date-order dmy|mdy</c>: whether 01/02/2025 has its day first.</summary>
    public bool? DayFirst { get; init; }

    /// <summary><c>--decimal point|comma</c>: the decimal mark, where 1,234 could be either.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// <c>--encoding</c>: the name of the code page of a file that is not Unicode, such as <c>windows-1252</c>.
    /// </summary>
    public string? EncodingName { get; init; }

    /// <summary>By path, what came through a pipe: it can be read only once, and readers look several times.</summary>
    internal Dictionary<string, ArraySegment<byte>> Pipes { get; } = [];

    /// <summary>By path, each workbook's sheets as CSV.</summary>
    internal Dictionary<string, OrderedDictionary<string, ArraySegment<byte>>> Workbooks { get; } = [];

    /// <summary>A program may use its settings again, on several threads or after a file has changed.</summary>
    internal ReadSettings WithoutCaches() =>
        new() { TimeZone = TimeZone, DayFirst = DayFirst, DecimalMark = DecimalMark, EncodingName = EncodingName };
}
