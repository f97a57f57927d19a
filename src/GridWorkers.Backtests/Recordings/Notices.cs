using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Backtests.Recordings;

/// <summary>A long stream repeats its faults, so each kind gets one warning: its first case, and a count.</summary>
internal sealed class Notices
{
    private readonly OrderedDictionary<string, Notice> notices = [];

    /// <param name="describe">Called for the first of a kind only.</param>
    public void Add(string kind, FeedLine line, Func<RequestError> describe)
    {
        if (notices.TryGetValue(kind, out var known))
        {
            known.Count++;
            return;
        }

        var first = describe();
        notices[kind] = new(first with { Path = first.Path == "$" ? line.Place : $"{line.Place}, {first.Path}" });
    }

    public void Add(string kind, FeedLine line, string code, string message) =>
        Add(kind, line, () => new(code, "$", message));

    public void WarnIn(Findings findings)
    {
        foreach (var notice in notices.Values)
        {
            var (code, path, message) = notice.First;
            var counted = FormattableString.Invariant($"{message} ({notice.Count:N0} such cases in all.)");
            findings.Warn(code, path, notice.Count > 1 ? counted : message);
        }
    }

    private sealed record Notice(RequestError First)
    {
        public long Count { get; set; } = 1;
    }
}
