using System.Text;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files.Tables;

/// <summary>
/// Gets UTF-8 out of a file as people save it: packed, with a byte-order mark, in UTF-16 or a code page.
/// </summary>
internal static class SavedFile
{
    private const int Chunk = 1 << 20;

    /// <summary>Null after an error.</summary>
    /// <param name="scanBytes">How far to look for text that is not UTF-8.</param>
    public static Stream? OpenUtf8(
        string path, ReadSettings settings, Findings findings, long scanBytes = long.MaxValue)
    {
        try
        {
            var open = Packing.Opener(path, settings, findings);
            var (encoding, skip) = Detect(open, path, settings, findings, scanBytes);
            var stream = open();
            stream.ReadExactly(new byte[skip]);
            return encoding is UTF8Encoding
                ? stream
                : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8);
        }
        catch (Exception exception) when (IsUnreadable(exception))
        {
            Report(exception, path, findings);
            return null;
        }
    }

    /// <summary>The whole text. Null after an error.</summary>
    internal static ReadOnlyMemory<byte>? ReadUtf8(string path, ReadSettings settings, Findings findings)
    {
        try
        {
            using var stream = OpenUtf8(path, settings, findings);
            var text = new MemoryStream();
            var buffer = new byte[Chunk];
            while (stream?.Read(buffer) is > 0 and var read && text.Length <= MessageLimits.MaxUnpackedBytes)
            {
                text.Write(buffer, 0, read);
            }

            if (text.Length > MessageLimits.MaxUnpackedBytes)
            {
                findings.Error(
                    ErrorCodes.LimitExceeded,
                    path,
                    $"The file is larger than the limit of {MessageLimits.MaxUnpackedBytes >> 20} MiB.");
                return null;
            }

            return stream is null ? (ReadOnlyMemory<byte>?)null : text.GetBuffer().AsMemory(0, (int)text.Length);
        }
        catch (Exception exception) when (IsUnreadable(exception))
        {
            Report(exception, path, findings);
            return null;
        }
    }

    internal static bool IsUnreadable(Exception exception) =>
        exception is IOException or InvalidDataException or UnauthorizedAccessException
            or FormatException or DecoderFallbackException;

    internal static void Report(Exception exception, string path, Findings findings) => findings.Error(
        exception is FileNotFoundException or DirectoryNotFoundException ? ErrorCodes.Missing : ErrorCodes.Malformed,
        path,
        exception switch
        {
            _ when Directory.Exists(path) => "This is a folder, not a file.",
            FileNotFoundException or DirectoryNotFoundException => "There is no such file.",
            InvalidDataException => $"The file is damaged or cut short: {exception.Message}",
            DecoderFallbackException =>
                "The text mixes UTF-8 with other bytes. Save it again, or name its code page with --encoding.",
            _ => exception.Message,
        });

    private static (Encoding Encoding, int Skip) Detect(
        Func<Stream> open, string path, ReadSettings settings, Findings findings, long scanBytes)
    {
        using var stream = open();
        var buffer = new byte[Chunk];
        var length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        (Encoding, int)? marked = buffer.AsSpan(0, length) switch
        {
            [0xef, 0xbb, 0xbf, ..] => (Encoding.UTF8, 3),
            [0xff, 0xfe, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xfe, 0xff, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => null,
        };
        if (marked is not null)
        {
            return marked.Value;
        }

        if (settings.EncodingName is null && !IsCodePage(stream, buffer, length, scanBytes))
        {
            return (Encoding.UTF8, 0);
        }

        if (settings.EncodingName is null)
        {
            findings.Warn(
                ErrorCodes.Ambiguous,
                path,
                "The text is not UTF-8, and is read as windows-1252. --encoding names another code page.");
        }

        var name = settings.EncodingName ?? "windows-1252";
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name)
            ?? Encoding.GetEncodings().FirstOrDefault(known => Names.Same(known.Name, name))?.GetEncoding()
            ?? (Names.Same(name, "latin1") ? Encoding.Latin1 : null)
            ?? throw new FormatException($"--encoding {UserText.Quote(name)} is not a known code page.");
        return (encoding, 0);
    }

    // The first stretch beyond ASCII decides.
    // Letters of a code page are seldom valid UTF-8, and a stray byte is outvoted.
    private static bool IsCodePage(Stream stream, byte[] buffer, int length, long scanBytes)
    {
        for (var scanned = 0L; length > 0 && scanned < scanBytes; scanned += length, length = stream.Read(buffer))
        {
            if (!Ascii.IsValid(buffer.AsSpan(0, length)))
            {
                // A few more bytes complete a letter that the chunk cuts through.
                var rest = new byte[3];
                var text = Encoding.UTF8.GetString(
                    [.. buffer.AsSpan(0, length), .. rest.AsSpan(0, stream.ReadAtLeast(rest, rest.Length, false))]);
                return 2 * text.Count('\uFFFD') > text.Count(letter => !char.IsAscii(letter));
            }
        }

        return false;
    }
}
