using System.ComponentModel;

namespace GridWorkers.Decoding;

/// <summary>Compares the names of fields, tables, columns and options the way people vary them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Names
{
    /// <summary>Whether two names differ only in letter case, spaces, hyphens and underscores.</summary>
    public static bool Same(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        while (true)
        {
            a = a.TrimStart(" _-");
            b = b.TrimStart(" _-");
            if (a.IsEmpty || b.IsEmpty)
            {
                return a.IsEmpty && b.IsEmpty;
            }

            if (char.ToLowerInvariant(a[0]) != char.ToLowerInvariant(b[0]))
            {
                return false;
            }

            a = a[1..];
            b = b[1..];
        }
    }

    /// <summary>The one spelling that all <see cref="Same"/> names share, as a dictionary key.</summary>
    public static string Key(string name) =>
        string.Concat(name.Where(c => c is not (' ' or '_' or '-')).Select(char.ToLowerInvariant));

    /// <summary>The known name that <paramref name="name"/> is most likely a misspelling of, if any is close.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        var key = Key(name);
        var allowed = Math.Min(3, (key.Length + 1) / 4);
        return known
            .Select(candidate => (candidate, key: Key(candidate)))
            .Where(other => Math.Abs(other.key.Length - key.Length) <= allowed)
            .Select(other => (other.candidate, distance: Distance(key, other.key)))
            .Where(other => other.distance <= allowed)
            .OrderBy(other => other.distance)
            .Select(other => other.candidate)
            .FirstOrDefault();
    }

    /// <summary>"Did you mean …?" where a known name is close, or else the first of the known names.</summary>
    public static string Hint(string name, IReadOnlyCollection<string> known) =>
        Nearest(name, known) is { } nearest
            ? $"Did you mean {UserText.Quote(nearest)}?"
            : $"Known: {string.Join(", ", known.Take(20))}{(known.Count > 20 ? ", …" : ".")}";

    // Edit distance in which a swap of neighbours, the commonest slip, counts once.
    private static int Distance(string a, string b)
    {
        var twoAbove = new int[b.Length + 1];
        var above = new int[b.Length + 1];
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (var i = 1; i <= a.Length; i++)
        {
            var spare = twoAbove;
            twoAbove = above;
            above = row;
            row = spare;
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                var isTransposition = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (isTransposition)
                {
                    row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
                }
            }
        }

        return row[b.Length];
    }
}
