using System.Text.Json;
using System.Text.Json.Serialization;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// Objects or files as the message that a worker would get, so that an engine's front door checks them with the
/// worker's own decoder.
/// </summary>
/// <param name="body">Null where errors left no message to check.</param>
/// <param name="earlier">What was found while the message was made.</param>
/// <param name="locate">Turns a path in the message into one that the user knows; null keeps it.</param>
internal sealed class EngineInput(ReadOnlyMemory<byte>? body, Findings earlier, Func<string, string?> locate)
{
    public const string UndefinedChoice = "This value is none of its enum's choices.";

    /// <summary>The options of a context, but with NaN written as text, so that the decoder gives its path.</summary>
    public static JsonSerializerOptions OptionsOf(JsonSerializerContext context) =>
        new(context.Options) { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    /// <param name="options">From <see cref="OptionsOf"/>.</param>
    public static EngineInput Of<T>(
        T message, JsonSerializerOptions options, Func<string, string?>? locate = null, Findings? earlier = null)
    {
        earlier ??= new();
        locate ??= _ => null;
        try
        {
            return new(JsonSerializer.SerializeToUtf8Bytes(message, options.GetTypeInfo(typeof(T))), earlier, locate);
        }
        catch (JsonException exception)
        {
            var members = (exception.Path ?? "$").Split('.').Select(JsonNamingPolicy.CamelCase.ConvertName);
            var path = string.Join('.', members).Replace("$.", "");
            earlier.Error(ErrorCodes.Invalid, path, UndefinedChoice);
            return new(null, earlier, locate);
        }
    }

    public Checked<T> Check<T>(Func<JsonField, T?> decode)
        where T : class => Run(decode, (decoded, _) => decoded);

    /// <summary>Decodes and, where that finds no error, computes.</summary>
    public Checked<TResult> Run<T, TResult>(Func<JsonField, T?> decode, Func<T, Findings, TResult?> compute)
        where T : class
        where TResult : class
    {
        var findings = new Findings();
        var decoded = Decode(decode, findings);
        var result = decoded is null || findings.HasErrors || earlier.HasErrors ? null : compute(decoded, findings);
        return new(
            result,
            [.. earlier.Errors, .. findings.Errors.Select(Located)],
            [.. earlier.Warnings, .. findings.Warnings.Select(Located)]);
    }

    private T? Decode<T>(Func<JsonField, T?> decode, Findings findings)
        where T : class
    {
        using var document = body is { } json ? JsonText.Parse(json, "$", findings) : null;
        if (document is null)
        {
            return null;
        }

        var message = JsonField.Root(document.RootElement, findings);
        InputWarnings.Report(message);
        return decode(message);
    }

    private RequestError Located(RequestError finding) => finding with { Path = locate(finding.Path) ?? finding.Path };
}
