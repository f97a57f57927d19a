using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.Files.Messages;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Books;

/// <summary>Plays a message file, or an EPEX order file as a snapshot and its updates.</summary>
internal static class FeedFile
{
    /// <summary>A snapshot must name an asset, though nobody reads this one.</summary>
    private static readonly Asset Unused = new() { AssetId = "unused", Approach = Approach.Whole, MaxPowerMw = 0 };

    public static void Play(
        string path, IReadOnlyList<string>? areas, ReadSettings settings, Findings findings, Action<FeedLine> take)
    {
        if (!VatpFile.Is(path, settings))
        {
            var (source, number) = ($"{path} update", 0);
            var query = new BookQuery(Unused, Areas: areas);
            OrderBookFile.Updates(path, "feed", query, settings, findings, body => take(new(body, source, number++)));
            return;
        }

        if (areas is not null)
        {
            findings.Warn(ErrorCodes.Invalid, path, "--area is ignored, as this is no EPEX order file.");
        }

        var lines = $"{path} line";
        using var stream = SavedFile.OpenUtf8(path, settings, findings);
        foreach (var (body, line) in stream is null ? [] : MessageFile.Read(stream))
        {
            take(new(body, lines, line));
        }
    }
}
