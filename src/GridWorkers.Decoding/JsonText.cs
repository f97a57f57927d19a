using System.ComponentModel;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>Parses JSON text, and turns a syntax error into a finding.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class JsonText
{
    /// <summary>The document, which refers to <paramref name="utf8"/> until disposed. Null after an error.</summary>
    public static JsonDocument? Parse(ReadOnlyMemory<byte> utf8, string path, Findings findings)
    {
        if (!System.Text.Unicode.Utf8.IsValid(utf8.Span))
        {
            findings.Error(ErrorCodes.Malformed, path, "The text is not UTF-8.");
            return null;
        }

        try
        {
            return JsonDocument.Parse(utf8, new JsonDocumentOptions { MaxDepth = MessageLimits.MaxDepth });
        }
        catch (JsonException exception)
        {
            Report(exception, path, findings);
            return null;
        }
    }

    /// <summary>Reports what a <see cref="Utf8JsonReader"/> threw, with line and byte counted from 1.</summary>
    public static void Report(JsonException exception, string path, Findings findings)
    {
        var cause = exception.Message.Split(" LineNumber:")[0];
        var tooDeep = cause.Contains("maximum configured depth", StringComparison.Ordinal);
        findings.Error(
            tooDeep ? ErrorCodes.LimitExceeded : ErrorCodes.Malformed,
            path,
            $"The JSON is not valid at line {exception.LineNumber + 1}, byte {exception.BytePositionInLine + 1}: "
            + $"{UserText.Printable(cause, 200)}");
    }
}
