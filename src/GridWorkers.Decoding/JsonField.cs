using System.Buffers;
using System.ComponentModel;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// A place in a message. Each reader takes the value as required: where it is absent or wrong, the reader adds an error
/// with this path and returns a placeholder, so that decoding goes on and finds the other errors.
/// An optional value reads as <c>field.Optional?.Number() ?? 500</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct JsonField(JsonElement element, string path, Findings findings)
{
    public JsonElement Element => element;

    public string Path => path;

    public Findings Findings => findings;

    public JsonValueKind Kind => element.ValueKind;

    /// <summary>The JSON of a value that is present, as it was sent.</summary>
    public ReadOnlySpan<byte> Raw => JsonMarshal.GetRawUtf8Value(element);

    /// <summary>False for a field that is absent or <c>null</c>.</summary>
    public bool Exists => Kind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public JsonField? Optional => Exists ? this : null;

    /// <summary>The member of that name, in any <see cref="Names.Same"/> spelling.</summary>
    public JsonField this[string name] => new(Member(name), ChildPath(name), findings);

    /// <summary>The root of a message.</summary>
    public static JsonField Root(JsonElement element, Findings findings) => new(element, "$", findings);

    public void Error(string code, string message) => findings.Error(code, path, message);

    public void Warn(string code, string message) => findings.Warn(code, path, message);

    /// <summary>Reports this field as missing, or as something other than <paramref name="what"/>.</summary>
    public void Expected(string what)
    {
        if (!Exists)
        {
            Error(ErrorCodes.Missing, $"This is required: {what}.");
            return;
        }

        var raw = Raw;
        var start = Encoding.UTF8.GetString(raw[..Math.Min(raw.Length, 256)]);
        Error(ErrorCodes.Invalid, $"Expected {what}, found {UserText.Printable(start, 60)}.");
    }

    /// <summary>An id or a name: text that is not empty, or a number as it is written.</summary>
    public string Text()
    {
        var text = Kind == JsonValueKind.Number ? element.GetRawText() : AsString();
        if (string.IsNullOrEmpty(text) || text.Contains('\0'))
        {
            Expected("text that is not empty and has no NUL character");
            return "";
        }

        if (text.Length > MessageLimits.MaxTextLength)
        {
            Error(
                ErrorCodes.LimitExceeded,
                $"The text is longer than the limit of {MessageLimits.MaxTextLength} characters.");
            return "";
        }

        return text;
    }

    /// <summary>A finite number, or text that holds one, as MassTransit writes decimals. NaN after an error.</summary>
    public double Number(double min = -MessageLimits.MaxMagnitude, double max = MessageLimits.MaxMagnitude)
    {
        var value = double.NaN;
        var parsed = Kind == JsonValueKind.Number
            ? element.TryGetDouble(out value)
            : double.TryParse(AsString(), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        if (parsed && value >= min && value <= max)
        {
            return value;
        }

        Expected(parsed
            ? string.Create(CultureInfo.InvariantCulture, $"a number from {min:G6} to {max:G6}")
            : "a number");
        return double.NaN;
    }

    /// <summary>A whole number; <c>7.0</c> counts as one.</summary>
    public long WholeNumber(long min = long.MinValue, long max = long.MaxValue)
    {
        var text = Kind == JsonValueKind.Number ? element.GetRawText() : AsString();
        var parsed = long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (parsed && value >= min && value <= max)
        {
            return value;
        }

        Expected(parsed
            ? string.Create(CultureInfo.InvariantCulture, $"a whole number from {min} to {max}")
            : "a whole number");
        return Math.Clamp(0, min, max);
    }

    public bool Flag()
    {
        if (Kind is not (JsonValueKind.True or JsonValueKind.False))
        {
            Expected("true or false");
        }

        return Kind == JsonValueKind.True;
    }

    /// <summary>An ISO 8601 time that states its zone, in UTC.</summary>
    public DateTimeOffset Time()
    {
        if (IsoTime.TryParse(AsString(), out var time))
        {
            return time;
        }

        Expected("a time with its zone, such as 2025-08-04T14:45:00Z");
        return default;
    }

    /// <summary>The value of the choice that the text names, in any <see cref="Names.Same"/> spelling.</summary>
    public T Choice<T>(params IReadOnlyList<(string Name, T Value)> choices)
    {
        var text = AsString();
        foreach (var (name, value) in choices)
        {
            if (Names.Same(text, name))
            {
                return value;
            }
        }

        string[] names = [.. choices.Select(choice => choice.Name)];
        if (text is null)
        {
            Expected($"one of {string.Join(", ", names)}");
        }
        else
        {
            Error(ErrorCodes.Invalid, $"{UserText.Quote(text)} is not a choice here. {Names.Hint(text, names)}");
        }

        return choices[0].Value;
    }

    /// <summary>The items of an array; none after an error.</summary>
    public IEnumerable<JsonField> Items(int maxCount)
    {
        if (Kind != JsonValueKind.Array)
        {
            Expected("a list");
            return [];
        }

        if (element.GetArrayLength() > maxCount)
        {
            Error(ErrorCodes.LimitExceeded, $"The list has {element.GetArrayLength()} items; the limit is {maxCount}.");
            return [];
        }

        var list = this;
        return element.EnumerateArray()
            .Select((item, index) => new JsonField(item, $"{list.Path}[{index}]", list.Findings));
    }

    /// <summary>The members of an object, such as a map from ids to values; none after an error.</summary>
    public IEnumerable<(string Name, JsonField Value)> Members()
    {
        if (Kind != JsonValueKind.Object)
        {
            Expected("an object");
            return [];
        }

        var map = this;
        return element.EnumerateObject().Select(member =>
        {
            var name = NameOf(member);
            return (name, new JsonField(member.Value, map.ChildPath(name), map.Findings));
        });
    }

    /// <summary>
    /// Whether this is an object. A member that repeats, or looks like a misspelling of an absent one, is an error. Any
    /// other unknown member is a warning, so that senders may add fields of their own.
    /// </summary>
    public bool IsObjectOf(params IReadOnlyList<string> known) => CheckMembers(known, [], othersAllowed: true);

    /// <summary>
    /// As <see cref="IsObjectOf"/>, for an object that gained the <paramref name="added"/> members after a release.
    /// Repeating or resembling one of those is only a warning, so that stored messages stay valid.
    /// </summary>
    public bool IsExtendedObjectOf(IReadOnlyList<string> known, IReadOnlyList<string> added) =>
        CheckMembers(known, added, othersAllowed: true);

    /// <summary>As <see cref="IsObjectOf"/>, but every unknown member is an error: for options.</summary>
    public bool IsObjectOfOnly(params IReadOnlyList<string> known) => CheckMembers(known, [], othersAllowed: false);

    /// <summary>
    /// The string as sent, or null for another kind of value or a broken surrogate pair. Reports nothing.
    /// </summary>
    public string? AsString()
    {
        try
        {
            return Kind == JsonValueKind.String ? element.GetString() : null;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    internal static string NameOf(JsonProperty member)
    {
        try
        {
            return member.Name;
        }
        catch (InvalidOperationException)
        {
            return Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member));
        }
    }

    // Spares a string for each name that a look-up passes.
    private static bool HasName(JsonProperty member, string name, Span<char> scratch)
    {
        var raw = JsonMarshal.GetRawUtf8PropertyName(member);
        var isPlain = Ascii.ToUtf16(raw, scratch, out var length) == OperationStatus.Done && !raw.Contains((byte)'\\');
        return isPlain ? Names.Same(scratch[..length], name) : Names.Same(NameOf(member), name);
    }

    private bool CheckMembers(IReadOnlyList<string> known, IReadOnlyList<string> added, bool othersAllowed)
    {
        var seen = new HashSet<string>();
        foreach (var (name, member) in Members())
        {
            if (known.FirstOrDefault(candidate => Names.Same(candidate, name)) is { } match)
            {
                if (!seen.Add(match))
                {
                    member.Error(ErrorCodes.Duplicate, $"{UserText.Quote(match)} is given twice.");
                }
            }
            else if (added.FirstOrDefault(candidate => Names.Same(candidate, name)) is { } addition)
            {
                if (!seen.Add(addition))
                {
                    member.Warn(ErrorCodes.Duplicate, $"{UserText.Quote(addition)} is given twice; the first counts.");
                }
            }
            else if (path == "$" && Names.Same(name, InputWarnings.Member))
            {
                continue;
            }
            else if (!othersAllowed || IsMisspeltAbsentMember(name, known))
            {
                member.Error(
                    ErrorCodes.UnknownName, $"{UserText.Quote(name)} is not known here. {Names.Hint(name, known)}");
            }
            else
            {
                var hint = Names.Nearest(name, added) is null ? "" : $" {Names.Hint(name, added)}";
                member.Warn(ErrorCodes.UnknownName, $"{UserText.Quote(name)} is not known here, and is ignored.{hint}");
            }
        }

        return Kind == JsonValueKind.Object;
    }

    private bool IsMisspeltAbsentMember(string name, IReadOnlyList<string> known) =>
        Names.Nearest(name, known) is { } nearest && !this[nearest].Exists;

    private JsonElement Member(string name)
    {
        if (Kind == JsonValueKind.Object)
        {
            Span<char> scratch = stackalloc char[64];
            foreach (var member in element.EnumerateObject())
            {
                if (HasName(member, name, scratch))
                {
                    return member.Value;
                }
            }
        }

        return default;
    }

    private string ChildPath(string name) => path == "$" ? name : $"{path}.{name}";
}
