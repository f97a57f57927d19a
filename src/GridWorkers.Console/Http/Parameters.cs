using System.Globalization;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace GridWorkers.OperatorConsole.Http;

/// <summary>Reads a request's values. An empty one counts as absent, and a bad one is named with its cause.</summary>
internal static class Parameters
{
    public static string? Text(string? text) => text is "" ? null : text;

    public static long? Number(string name, string? text, long least = 0, long most = long.MaxValue)
    {
        if (Text(text) is null)
        {
            return null;
        }

        var range = most == long.MaxValue ? $"of at least {least}" : $"from {least} to {most}";
        return long.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Bad(name, text, $"Expected a whole number {range}.");
    }

    public static DateTimeOffset? Time(string name, string? text)
    {
        if (Text(text) is null)
        {
            return null;
        }

        return IsoTime.TryParse(text, out var time) || IsoTime.TryParse($"{text}T00:00Z", out time)
            ? time
            : throw Bad(name, text, "Expected a time with its zone (2025-08-04T14:45:00Z; + is %2B) or a date in UTC.");
    }

    public static bool Switch(string name, string? text) => Text(text) is not null
        && (bool.TryParse(text, out var isOn) ? isOn : throw Bad(name, text, "Expected true or false."));

    public static string? Choice(string name, string? text, IReadOnlyList<string> known) =>
        Text(text) is null || known.Contains(text) ? Text(text) : throw Bad(name, text, Names.Hint(text!, known));

    public static BookKey? Book(string? text) => Text(text)?.Split('/', 2) switch
    {
        null => null,
        [[_, ..] exchange, [_, ..] area] => Book(exchange, area),
        _ => throw Bad("book", text, "Expected an exchange and a delivery area, such as EPEX/TTG."),
    };

    public static BookKey Book(string exchange, string area) => $"{exchange}/{area}" is var name && name.Contains('\0')
        ? throw Bad("book", name, "No book's name holds a NUL.")
        : new(exchange, area);

    /// <summary>
    /// A name in the path, exactly: routing cannot tell an encoded slash from an encoded "%2F". A dash stands for the
    /// query parameter of that name, since clients drop segments such as "..".
    /// </summary>
    /// <param name="routed">The value as routing read it.</param>
    public static string Segment(HttpRequest request, string name, string routed, int index)
    {
        if (routed == "-" && request.Query[name] is [{ } given])
        {
            return given;
        }

        var raw = request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var segments = raw.Split('/');
        var isAsRouted = segments.Length == request.Path.Value!.Split('/').Length;
        return isAsRouted ? Uri.UnescapeDataString(segments[index + 1]) : routed;
    }

    private static BadHttpRequestException Bad(string name, string? text, string cause) =>
        new($"{name} {UserText.Quote(text)}: {cause}");
}
