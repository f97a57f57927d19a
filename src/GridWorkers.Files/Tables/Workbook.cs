using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Gives the sheets of an .xlsx file as CSV with a line for each row, so that <see cref="Table"/> reads them. The path
/// of a sheet is that of a file in a folder: <c>market.xlsx/periods</c>.
/// </summary>
internal static class Workbook
{
    private const int MaxBytes = 256 << 20;

    /// <summary>Whether a zip archive is a workbook.</summary>
    public static bool Is(Stream zip)
    {
        using var archive = new ZipArchive(zip);
        var isWorkbook = archive.GetEntry("xl/workbook.xml") is not null;
        if (isWorkbook && archive.Entries.Sum(entry => (double)entry.Length) > MaxBytes)
        {
            throw TooLarge();
        }

        return isWorkbook;
    }

    /// <summary>The sheets by name.</summary>
    public static OrderedDictionary<string, ArraySegment<byte>> Read(Stream file, ReadSettings settings)
    {
        var sheets = new OrderedDictionary<string, ArraySegment<byte>>();
        ForEachSheet(file, sheet =>
            sheets[sheet.Name] = AsCsv(sheet, settings, MaxBytes - sheets.Values.Sum(earlier => earlier.Count)));
        return sheets;
    }

    public static List<string> SheetNames(Stream file)
    {
        var names = new List<string>();
        ForEachSheet(file, sheet => names.Add(sheet.Name));
        return names;
    }

    /// <summary>The sheet that stands for a workbook which is one table.</summary>
    public static ArraySegment<byte> FirstSheet(
        OrderedDictionary<string, ArraySegment<byte>> sheets, string path, Findings findings)
    {
        var filled = sheets.Where(sheet => sheet.Value.Count > 0).ToList();
        foreach (var (name, _) in filled.Skip(1))
        {
            findings.Warn(
                ErrorCodes.Ambiguous,
                path,
                $"The table is the sheet {UserText.Quote(filled[0].Key)}. {UserText.Quote(name)} is ignored.");
        }

        return filled is [var first, ..] ? first.Value : ArraySegment<byte>.Empty;
    }

    private static void ForEachSheet(Stream file, Action<IExcelDataReader> visit)
    {
        // The library asks for windows-1252 even where it needs none.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(file);
            do
            {
                visit(reader);
            }
            while (reader.NextResult());
        }
        catch (Exception exception) when (exception is not (IOException or OutOfMemoryException))
        {
            // A damaged file makes the library throw nearly anything.
            throw new InvalidDataException(exception.Message, exception);
        }
    }

    private static IOException TooLarge() =>
        new($"The workbook unpacks to more than the limit of {MaxBytes >> 20} MiB. Save its sheets as CSV.");

    private static ArraySegment<byte> AsCsv(IExcelDataReader sheet, ReadSettings settings, int room)
    {
        var csv = new MemoryStream();
        var filled = 0;
        while (sheet.Read())
        {
            string[] cells = [.. Enumerable.Range(0, sheet.FieldCount).Select(column => Cell(sheet, column, settings))];
            csv.Write(Encoding.UTF8.GetBytes($"{string.Join(',', cells)}\n"));
            filled = cells.Any(cell => cell != "") ? (int)csv.Length : filled;
            if (csv.Length > room)
            {
                throw TooLarge();
            }
        }

        return new(csv.GetBuffer(), 0, filled);
    }

    private static string Cell(IExcelDataReader sheet, int column, ReadSettings settings) =>
        sheet.GetValue(column) switch
        {
            null => sheet.GetCellError(column) switch
            {
                null => "",
                CellError.NA => "#N/A",
                var error => $"#{error}!",
            },
            string text => $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"",
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            bool flag => flag ? "True" : "False",
            double number => Number(number, settings),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    // --decimal is for numbers saved as text, and must not turn a true 1.234 into thousands.
    private static string Number(double number, ReadSettings settings)
    {
        var text = number.ToString("R", CultureInfo.InvariantCulture);
        return settings.DecimalMark == ',' && text is [.., '.', _, _, _] ? $"{text}0" : text;
    }
}
