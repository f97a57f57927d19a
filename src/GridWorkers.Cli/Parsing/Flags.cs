using System.CommandLine;
using System.Globalization;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Cli.Parsing;

/// <summary>Options whose bad values are usage errors that say what was expected.</summary>
internal static class Flags
{
    public static void AddAll(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Text(string name, string value, string description) =>
        Parsed(name, value, description, text => text is "" ? null : text, _ => "Expected some text.");

    public static Option<string> Choice(string name, string description, params string[] choices) => Parsed(
        name,
        string.Join('|', choices),
        description,
        text => choices.FirstOrDefault(choice => Names.Same(choice, text)),
        text => Names.Hint(text, choices));

    public static Option<T?> Word<T>(string name, string description)
        where T : struct, Enum => Parsed(
            name, string.Join('|', Words.All<T>()), description,
            text => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => Names.Same(value.ToString(), text)),
            text => Names.Hint(text, Words.All<T>()));

    public static Option<decimal?> TimeLimit(string description) => Number(
        "--time-limit", "SECONDS", description,
        seconds => (double)seconds is >= 0 and <= MessageLimits.MaxSolverSeconds,
        $"0 to {MessageLimits.MaxSolverSeconds}");

    /// <summary>Items with commas between them, each one of <paramref name="choices"/> if there are any.</summary>
    public static Option<string[]> List(
        string name, string value, string description, IReadOnlyList<string>? choices = null)
    {
        static string[] Items(string text) =>
            text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string? Match(string item) =>
            choices is null ? item : choices.FirstOrDefault(choice => Names.Same(choice, item));

        return Parsed(
            name, value, description,
            text => Items(text) is [_, ..] items && items.All(item => Match(item) is not null)
                ? items.Select(item => Match(item)!).Distinct().ToArray()
                : null,
            text => Items(text).FirstOrDefault(item => Match(item) is null) is { } unknown
                ? $"{UserText.Quote(unknown)} is not a choice. {Names.Hint(unknown, choices!)}"
                : "Expected a list with commas.");
    }

    public static Option<decimal?> Number(
        string name,
        string value,
        string description,
        Func<decimal, bool>? allowed = null,
        string expected = "a number") =>
        Parsed<decimal?>(
            name, value, description,
            text => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && allowed?.Invoke(number) != false ? number : null,
            _ => $"Expected {expected}, with a point for decimals.");

    public static Option<decimal?> Positive(string name, string value, string description) =>
        Number(name, value, description, number => number > 0, "a number above 0");

    public static Option<int?> Count(string name, string description, int least = 1) => Parsed<int?>(
        name, "N", description,
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= least ? count : null,
        _ => $"Expected a whole number of at least {least}.");

    /// <summary>A time with its zone, a date (its start in UTC), or an age such as <c>30d</c>.</summary>
    public static Option<DateTimeOffset?> Moment(string name, string description) => Parsed<DateTimeOffset?>(
        name, "TIME", description,
        text => IsoTime.TryParse(text, out var time) || IsoTime.TryParse($"{text}T00:00Z", out time)
            ? time
            : DateTimeOffset.UtcNow - ParseDuration(text),
        _ => "Expected a time with its zone (2025-08-04T14:45:00Z), a date in UTC (2025-08-04) or an age (90m, 30d).");

    public static Option<BookKey?> Book(string description, string explanation) => Parsed<BookKey?>(
        "--book", "EXCHANGE/AREA", description, ParseBook, _ => explanation);

    public static Option<BookKey[]> Books(string name, string description) => Parsed(
        name,
        "EXCHANGE/AREA,...",
        description,
        text => text.Split(',', StringSplitOptions.TrimEntries).Select(ParseBook).ToList() is var books
            && !books.Contains(null) ? books.OfType<BookKey>().Distinct().ToArray() : null,
        _ => "Expected books with commas between them, such as EPEX/TTG,EPEX/AMP.");

    public static Argument<BookKey> BookArgument() => new("EXCHANGE/AREA")
    {
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            var book = ParseBook(text);
            if (book is null)
            {
                result.AddError($"{UserText.Quote(text)}: Expected an exchange and a delivery area, such as EPEX/TTG.");
            }

            return book ?? default;
        },
    };

    public static Option<TimeSpan?> Duration(string name, string description, bool allowsZero = false) => Parsed(
        name,
        "DURATION",
        description,
        text => ParseDuration(text, allowsZero),
        _ => "Expected a number and a unit, such as 30s, 1m or 2h.");

    /// <param name="parse">Gives null for a bad value.</param>
    /// <param name="explain">Says what is wrong with it.</param>
    public static Option<T> Parsed<T>(
        string name, string value, string description, Func<string, T?> parse, Func<string, string> explain) =>
        new(name)
        {
            Description = description,
            HelpName = value,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[^1].Value;
                var parsed = parse(text);
                if (parsed is null)
                {
                    result.AddError($"{name} {UserText.Quote(Pipeline.Secrets.Redact(text))}: {explain(text)}");
                }

                return parsed;
            },
        };

    private static BookKey? ParseBook(string text) =>
        text.Split('/', 2) is [[_, ..] exchange, [_, ..] area] ? new BookKey(exchange, area) : null;

    public static TimeSpan? ParseDuration(string text, bool allowsZero = false)
    {
        const double MaxSeconds = 100 * 365 * 86400.0;
        text = text == "0" ? "0s" : text;
        var unit = text.AsSpan().IndexOfAnyExceptInRange('.', '9');
        var seconds = text[Math.Max(unit, 0)..].Trim() switch
        {
            "ms" => 0.001,
            "s" => 1,
            "m" or "min" => 60,
            "h" => 3600,
            "d" => 86400,
            _ => double.NaN,
        };
        if (unit <= 0 || !double.TryParse(text[..unit], CultureInfo.InvariantCulture, out var count))
        {
            return null;
        }

        var total = count * seconds;
        return total is >= 0.001 and < MaxSeconds || (allowsZero && total == 0) ? TimeSpan.FromSeconds(total) : null;
    }
}
