using System.Text.Json;
using GridWorkers.Decoding;

namespace GridWorkers.Pipeline.Replay;

/// <summary>The first field in which two results differ, with both values. Numbers are compared exactly.</summary>
internal sealed record JsonDifference(string Field, string Stored, string Replayed)
{
    /// <summary>Null where they hold the same values, in whatever order and spelling.</summary>
    public static JsonDifference? Between(byte[] stored, byte[] replayed)
    {
        if (stored.AsSpan().SequenceEqual(replayed))
        {
            return null;
        }

        using JsonDocument old = JsonDocument.Parse(stored), now = JsonDocument.Parse(replayed);
        return Between(old.RootElement, now.RootElement, "");
    }

    private static JsonDifference? Between(JsonElement stored, JsonElement replayed, string path) =>
        (stored.ValueKind, replayed.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => BetweenObjects(stored, replayed, path),
            (JsonValueKind.Array, JsonValueKind.Array) => BetweenArrays(stored, replayed, path),
            (not JsonValueKind.Undefined, not JsonValueKind.Undefined) when JsonElement.DeepEquals(stored, replayed) => null,
            _ => new(path, Shown(stored), Shown(replayed)),
        };

    private static JsonDifference? BetweenObjects(JsonElement stored, JsonElement replayed, string path)
    {
        var (old, now) = (Members(stored), Members(replayed));
        return old.Keys.Union(now.Keys)
            .Select(name => Between(old.GetValueOrDefault(name), now.GetValueOrDefault(name), path == "" ? name : $"{path}.{name}"))
            .FirstOrDefault(difference => difference is not null);
    }

    private static JsonDifference? BetweenArrays(JsonElement stored, JsonElement replayed, string path)
    {
        List<JsonElement> old = [.. stored.EnumerateArray()], now = [.. replayed.EnumerateArray()];
        return Enumerable.Range(0, Math.Max(old.Count, now.Count))
            .Select(index => Between(old.ElementAtOrDefault(index), now.ElementAtOrDefault(index), $"{path}[{index}]"))
            .FirstOrDefault(difference => difference is not null);
    }

    private static Dictionary<string, JsonElement> Members(JsonElement value) =>
        value.EnumerateObject().DistinctBy(member => member.Name).ToDictionary(member => member.Name, member => member.Value);

    private static string Shown(JsonElement value) =>
        value.ValueKind == JsonValueKind.Undefined ? "nothing" : UserText.Printable(value.GetRawText(), 80);
}
