namespace GridWorkers.Decoding;

/// <summary>A message of a recorded feed.</summary>
/// <param name="Source">With <paramref name="Number"/> after it, this says where the message stands.</param>
internal readonly record struct FeedLine(byte[] Body, string Source, long Number)
{
    public string Place => $"{Source} {Number}";
}

/// <summary>A recorded feed. It is read only while it is played, so it may be larger than memory.</summary>
public sealed class FeedInput
{
    internal FeedInput(Action<Findings, Action<FeedLine>> play) => Play = play;

    /// <summary>Hands over each message in turn, and reports what is wrong with the source itself.</summary>
    internal Action<Findings, Action<FeedLine>> Play { get; }

    internal static FeedInput Of(IEnumerable<byte[]> bodies, string source) => new((_, take) =>
    {
        var number = 0L;
        foreach (var body in bodies)
        {
            take(new(body, source, ++number));
        }
    });
}
