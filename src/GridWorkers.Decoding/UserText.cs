using System.ComponentModel;
using System.Globalization;
using System.Text;

namespace GridWorkers.Decoding;

/// <summary>Makes a user's text safe to show in an error, a log line or a terminal.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class UserText
{
    /// <summary>A value in quotes, cut short, for use inside an error message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text, 80)}'";

    /// <summary>
    /// The text with control and direction characters spelt as <c>\u001b</c>, cut after <paramref name="maxLength"/>.
    /// </summary>
    public static string Printable(ReadOnlySpan<char> text, int maxLength = int.MaxValue)
    {
        var shown = new StringBuilder();
        var count = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if (++count > maxLength)
            {
                return shown.Append('…').ToString();
            }

            if (Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069))
            {
                shown.Append(CultureInfo.InvariantCulture, $"\\u{rune.Value:x4}");
            }
            else
            {
                shown.Append(rune.ToString());
            }
        }

        return shown.ToString();
    }
}
