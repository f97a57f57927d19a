using System.Text;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using nietras.SeparatedValues;

namespace GridWorkers.Files.Tables;

/// <summary>
/// The one reader of CSV tables. It streams, skips what is no row, and gives cells without quotes or stray spaces.
/// </summary>
internal sealed class Table : IDisposable
{
    private const char NoBreakSpace = '\u00a0';

    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    private readonly SepReader reader;
    private readonly CsvDialect dialect;
    private readonly Func<Table?> reopen;
    private char? markInUse;
    private bool hasOtherForms = true;
    private bool warnedOfShortRow;

    private Table(
        string path,
        ReadSettings settings,
        Findings findings,
        TextReader text,
        CsvDialect dialect,
        Func<Table?> reopen)
    {
        Path = path;
        Settings = settings;
        Findings = findings;
        this.dialect = dialect;
        this.reopen = reopen;
        for (var line = 0; line < dialect.LinesAbove; line++)
        {
            text.ReadLine();
        }

        reader = new Sep(dialect.Separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
            .From(text);
        Columns = reader.MoveNext()
            ? [.. Enumerable.Range(0, reader.Current.ColCount).Select(column => this[column].ToString())]
            : [];
    }

    public string Path { get; }

    public ReadSettings Settings { get; }

    public Findings Findings { get; }

    public char Separator => dialect.Separator;

    /// <summary>Whether commas separate cells, and so a point marks decimals.</summary>
    public bool IsPlainCsv => Separator == ',' && Settings.DecimalMark != ',';

    /// <summary>The header's cells; some may be empty.</summary>
    public string[] Columns { get; }

    public int Line => dialect.LinesAbove + reader.Current.LineNumberFrom;

    /// <summary>The current row as it was saved.</summary>
    public ReadOnlySpan<char> RawRow => reader.Current.Span;

    public int CellCount => reader.Current.ColCount;

    /// <summary>Empty past the end of a short row.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            var row = reader.Current;
            var cell = (uint)column < (uint)row.ColCount ? row[column].Span.Trim() : [];
            cell = hasOtherForms && HasOtherForms(cell) ? Accents.Join(cell).Replace(NoBreakSpace, ' ') : cell;
            if (cell is not ['"', .. var inner, '"'])
            {
                return cell;
            }

            return (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim();
        }
    }

    /// <summary>Opens a table, and reports to <paramref name="findings"/> whatever makes it unreadable.</summary>
    /// <param name="expected">Names that its header is likely to hold.</param>
    /// <param name="scanBytes">How far to look for text that is not UTF-8.</param>
    public static void Read(
        string path, IReadOnlyCollection<string> expected, ReadSettings settings, Findings findings,
        Action<Table> read, long scanBytes = long.MaxValue)
    {
        try
        {
            using var table = Open(path, expected, settings, findings, scanBytes);
            if (table is not null)
            {
                if (table.Columns.All(name => name == ""))
                {
                    findings.Warn(ErrorCodes.Missing, path, "The file is empty.");
                }

                read(table);
            }
        }
        catch (NotSupportedException)
        {
            findings.Error(ErrorCodes.Malformed, path, "A row is too long to read. A quote may never be closed.");
        }
        catch (Exception exception) when (SavedFile.IsUnreadable(exception))
        {
            SavedFile.Report(exception, path, findings);
        }
    }

    public static bool IsUnnamed(string column) =>
        column == "" || column.StartsWith("Unnamed:", StringComparison.Ordinal);

    /// <summary>The first column with one of these names, or −1.</summary>
    public int Find(params string[] names) =>
        Array.FindIndex(Columns, column => names.Any(name => Names.Same(name, column)));

    public string Place(int column) => Place(column, Line);

    public string Place(int column, int line) => $"{Path} row {line}, column {Columns[column]}";

    public bool Next()
    {
        while (Findings.ErrorCount <= Findings.MaxListed && reader.MoveNext())
        {
            hasOtherForms = HasOtherForms(RawRow);
            if (IsRow())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the user was told which decimal mark is assumed.</summary>
    public bool HasWarnedOfMark { get; set; }

    /// <summary>
    /// The decimal mark that the whole file's unambiguous numbers use, or NUL where they show none or both.
    /// </summary>
    public char MarkInUse()
    {
        if (markInUse is null)
        {
            using var all = reopen();
            var marks = new HashSet<char>();
            while (marks.Count < 2 && all?.Next() == true)
            {
                for (var column = 0; column < Columns.Length; column++)
                {
                    if (Numbers.NewMark(all[column], marks) is not '\0' and var mark)
                    {
                        marks.Add(mark);
                    }
                }
            }

            markInUse = marks.Count == 1 ? marks.Single() : '\0';
        }

        return markInUse.Value;
    }

    public void Dispose() => reader.Dispose();

    // Names that look alike must be alike.
    private static bool HasOtherForms(ReadOnlySpan<char> text) => Accents.AreApart(text) || text.Contains(NoBreakSpace);

    private static Table? Open(
        string path, IReadOnlyCollection<string> expected, ReadSettings settings, Findings findings, long scanBytes)
    {
        StreamReader? Text(Findings notes, long scan)
        {
            var stream = SavedFile.OpenUtf8(path, settings, notes, scan);
            return stream is null ? null : new(stream, StrictUtf8, false, 1 << 16);
        }

        using var top = Text(new(), scan: 1);
        var dialect = top is null ? default : CsvDialect.Find(top, expected);
        Table? Whole(Findings notes) => Text(notes, scanBytes) is { } text
            ? new(path, settings, notes, text, dialect, () => Whole(new()))
            : null;
        return Whole(findings);
    }

    private bool IsRow()
    {
        var count = CellCount;
        var spansLines = reader.Current.LineNumberToExcl - reader.Current.LineNumberFrom > 1;
        if (spansLines && RawRow.Contains('"') && !QuotesAreWhole())
        {
            Findings.Error(
                ErrorCodes.Malformed,
                $"{Path} row {Line}",
                "A quote is not closed, and takes in the rows after it. Inside a cell, write it twice.");
            return false;
        }

        var first = 0;
        while (first < count && this[first].IsEmpty)
        {
            first++;
        }

        var isBlank = first == count;
        if (isBlank || IsCommentOrEndOfFile() || RepeatsHeader(first))
        {
            return false;
        }

        for (var extra = Columns.Length; extra < count; extra++)
        {
            if (!this[extra].IsEmpty)
            {
                Findings.Error(
                    ErrorCodes.Malformed,
                    $"{Path} row {Line}",
                    $"The row has {count} cells, and the header {Columns.Length}.");
                return false;
            }
        }

        if (!warnedOfShortRow && LacksNamedCells(count))
        {
            Findings.Warn(
                ErrorCodes.Missing,
                $"{Path} row {Line}",
                $"The row has {count} of {Columns.Length} cells. Cells that a row lacks count as empty.");
            warnedOfShortRow = true;
        }

        return true;
    }

    private bool IsCommentOrEndOfFile() => CellCount == 1 && Columns.Length > 1 && this[0][0] is '#' or '\x1a';

    private bool LacksNamedCells(int count) => count < Columns.Length && Columns.Skip(count).Any(name => name != "");

    // The header comes again where files were joined.
    private bool RepeatsHeader(int first)
    {
        var startsAlike = first < Columns.Length && this[first].TrimStart('\uFEFF').SequenceEqual(Columns[first]);
        if (!startsAlike || Columns.Length == 1)
        {
            return false;
        }

        return Enumerable.Range(first + 1, Columns.Length - first - 1)
            .All(column => this[column].SequenceEqual(Columns[column]));
    }

    private bool QuotesAreWhole()
    {
        for (var column = 0; column < CellCount; column++)
        {
            var cell = reader.Current[column].Span.Trim();
            if (cell.ContainsAny('\r', '\n') && cell is not ['"', .., '"'])
            {
                return false;
            }
        }

        return true;
    }
}
