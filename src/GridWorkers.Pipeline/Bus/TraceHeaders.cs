using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Bus;

/// <summary>The headers that carry a trace from one program to the next.</summary>
internal static class TraceHeaders
{
    public const string Parent = "traceparent";
    public const string State = "tracestate";

    // What W3C asks to be passed on. A header that outgrows a frame would close the publishing connection.
    private const int MaxState = 512;

    public static Delivery Read(byte[] body, Func<string, string?> header) => new(body)
    {
        TraceParent = header(Parent) ?? header("MT-Activity-Id"),
        TraceState = header(State) is { } state ? WholeEntries(state) : null,
    };

    private static string? WholeEntries(string state)
    {
        if (state.Length <= MaxState)
        {
            return state;
        }

        var end = state.LastIndexOf(',', MaxState);
        return end > 0 ? state[..end] : null;
    }
}
