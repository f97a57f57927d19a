using System.Text;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>Finds the JSON object of a body's message, past a byte-order mark and a MassTransit envelope.</summary>
internal static class MessageJson
{
    /// <summary>Calls <paramref name="read"/> with the message, or reports why the body holds none.</summary>
    public static T? Read<T>(ReadOnlyMemory<byte> body, Findings findings, Func<JsonField, T?> read)
        where T : class
    {
        if (body.Length > MessageLimits.MaxBytes)
        {
            findings.Error(
                ErrorCodes.LimitExceeded,
                "$",
                $"The message is larger than the limit of {MessageLimits.MaxBytes >> 20} MiB.");
            return null;
        }

        var start = body.Span.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        using var document = JsonText.Parse(body[start..], "$", findings);
        if (document is null)
        {
            return null;
        }

        var root = JsonField.Root(document.RootElement, findings);
        if (root.Kind != JsonValueKind.Object)
        {
            root.Expected("a JSON object");
            return null;
        }

        var isEnvelope = root["messageType"].Kind == JsonValueKind.Array
            && root["message"].Kind == JsonValueKind.Object;
        return read(isEnvelope ? JsonField.Root(root["message"].Element, findings) : root);
    }

    /// <summary>The message alone, or null where the body is not a JSON object.</summary>
    public static byte[]? Plain(ReadOnlyMemory<byte> body) =>
        Read(body, new Findings(), message => message.Raw.ToArray());
}
