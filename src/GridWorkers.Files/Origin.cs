using System.Globalization;
using GridWorkers.Decoding;

namespace GridWorkers.Files;

/// <summary>The file behind a part of a message, and the line of each of its rows.</summary>
/// <param name="Prefix">The part's path in the message, such as <c>market.step_orders</c>.</param>
internal sealed record Origin(string Prefix, string File, string RowWord = "row")
{
    public List<int> Lines { get; } = [];

    /// <summary>Turns <c>market.atc[3].cap</c> into <c>atc.csv row 5, column cap</c>.</summary>
    public static Func<string, string?> Locator(IReadOnlyList<Origin> origins) =>
        path => origins.Select(origin => origin.Locate(path)).FirstOrDefault(place => place is not null);

    private string? Locate(string path)
    {
        var end = path.IndexOfAny(['.', '['], Math.Min(path.Length, Prefix.LastIndexOf('.') + 1)) is >= 0 and var at ? at : path.Length;
        if (!Names.Same(path.AsSpan(0, end), Prefix))
        {
            return null;
        }

        return path[end..].Split(['[', ']'], 3) is ["" or ".times" or ".rows", var index, var rest]
            && int.TryParse(index, CultureInfo.InvariantCulture, out var row) && row < Lines.Count
                ? $"{File} {RowWord} {Lines[row]}{(rest is ['.', .. var column] ? $", {(RowWord == "row" ? "column " : "")}{column}" : "")}"
                : end == path.Length || path[end..].StartsWith(".names[", StringComparison.Ordinal)
                    ? File
                    : $"{File}, {path[end..].TrimStart('.')}";
    }
}
