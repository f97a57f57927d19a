using System.ComponentModel;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// What a sender ignored, filled in or assumed while it built a request. Any request may carry such a list, and its
/// event repeats it among the warnings.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InputWarnings
{
    internal const string Member = "inputWarnings";

    /// <summary>A copy of a JSON object that has members and ends with its brace, with the warnings added.</summary>
    public static byte[] AddTo(ReadOnlySpan<byte> message, IReadOnlyList<RequestError> warnings)
    {
        if (warnings.Count == 0)
        {
            return message.ToArray();
        }

        var list = JsonSerializer.SerializeToUtf8Bytes(warnings, EventsJson.Default.IReadOnlyListRequestError);
        return [.. message[..^1], .. ",\"inputWarnings\":"u8, .. list, (byte)'}'];
    }

    /// <summary>Adds a message's list to its findings. A list that is wrong is itself only a warning.</summary>
    public static void Report(JsonField message)
    {
        if (message[Member].Optional is not { } list)
        {
            return;
        }

        foreach (var item in list.Kind == JsonValueKind.Array ? list.Items(int.MaxValue) : [list])
        {
            if (item["message"].AsString() is { } text)
            {
                var code = UserText.Printable(item["code"].AsString() ?? ErrorCodes.Invalid, 60);
                message.Findings.Warn(code, item["path"].AsString() ?? "$", text);
            }
            else
            {
                item.Warn(ErrorCodes.Invalid, "This is no warning with a code, path and message, and is ignored.");
            }
        }
    }
}
