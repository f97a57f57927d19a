using System.ComponentModel;
using System.Text.Json;

namespace GridWorkers.Decoding;

/// <summary>Enums as messages spell them: <c>PriceBased</c> is <c>price-based</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Words
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string[] All<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Of)];

    public static T Word<T>(this JsonField field)
        where T : struct, Enum => field.Choice([.. Enum.GetValues<T>().Select(value => (Of(value), value))]);
}
