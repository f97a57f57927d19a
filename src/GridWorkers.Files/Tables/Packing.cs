using System.IO.Compression;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>Gets at the bytes behind a path, as often as needed: a file, a pipe, an archive or a sheet.</summary>
internal static class Packing
{
    private const string StandardInput = "-";

    /// <exception cref="FormatException">The format is known, and not read.</exception>
    public static Func<Stream> Opener(string path, ReadSettings settings, Findings findings)
    {
        if (Path.GetDirectoryName(path) is { } parent && File.Exists(parent) && SheetsOf(parent, settings) is { } book)
        {
            return book.TryGetValue(Path.GetFileName(path), out var sheet)
                ? Opener(sheet)
                : throw new FormatException($"There is no such sheet. {Names.Hint(Path.GetFileName(path), book.Keys)}");
        }

        if (SheetsOf(path, settings) is { } sheets)
        {
            return Opener(Workbook.FirstSheet(sheets, path, findings));
        }

        var raw = RawOpener(path, settings);
        return Start(raw) switch
        {
            [0x1f, 0x8b, ..] => () => new GZipStream(raw(), CompressionMode.Decompress),
            [(byte)'P', (byte)'K', 3, 4, ..] => () => ZippedFile.Open(raw()),
            var start => UnreadFormats.ByStart(start, path) is { } advice ? throw new FormatException(advice) : raw,
        };
    }

    /// <summary>Null for a file that is no workbook.</summary>
    public static IReadOnlyList<string>? SheetNames(string path)
    {
        var hasEnding = Path.GetExtension(path).ToLowerInvariant() is ".xlsx" or ".xlsm";
        using var workbook = hasEnding ? OpenWorkbook(RawOpener(path, new())) : null;
        return workbook is null ? null : Workbook.SheetNames(workbook);
    }

    private static OrderedDictionary<string, ArraySegment<byte>>? SheetsOf(string path, ReadSettings settings)
    {
        if (settings.Workbooks.TryGetValue(path, out var sheets))
        {
            return sheets;
        }

        using var workbook = OpenWorkbook(RawOpener(path, settings));
        return workbook is null ? null : settings.Workbooks[path] = Workbook.Read(workbook, settings);
    }

    private static Stream? OpenWorkbook(Func<Stream> raw)
    {
        if (Start(raw) is not [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return null;
        }

        using var zip = raw();
        return Workbook.Is(zip) ? raw() : null;
    }

    private static Func<Stream> Opener(ArraySegment<byte> bytes) =>
        () => new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    private static Func<Stream> RawOpener(string path, ReadSettings settings)
    {
        if (settings.Pipes.TryGetValue(path, out var piped))
        {
            return Opener(piped);
        }

        Stream Open() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var file = path == StandardInput ? Console.OpenStandardInput() : Open();
        if (file.CanSeek)
        {
            return Open;
        }

        var copy = new MemoryStream();
        file.CopyTo(copy);
        return Opener(settings.Pipes[path] = new(copy.GetBuffer(), 0, (int)copy.Length));
    }

    private static byte[] Start(Func<Stream> open)
    {
        using var stream = open();
        var start = new byte[256];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }
}
