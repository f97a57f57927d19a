using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Studies;

/// <summary>
/// One request laid over another. Its options win, and each of its rows replaces the one with the same key or is added.
/// </summary>
internal sealed class Overlay
{
    private const string ParentColumn = "complex_order_id|scalable_order_id";

    private readonly Dictionary<string, (int OwnCount, List<int> KeptRows)> layouts = [];
    private readonly List<(Regex Pattern, string Place)> removals;
    private readonly HashSet<Regex> matched = [];

    /// <param name="removed">Ids of orders to drop, in which * is any text, each with where it stands.</param>
    public Overlay(
        ReadOnlyMemory<byte> request,
        ReadOnlyMemory<byte> changes,
        IEnumerable<(string Id, string Place)> removed,
        string requestId,
        Findings findings)
    {
        removals = [.. removed.Select(each => (PatternOf(each.Id), each.Place))];
        using var below = JsonDocument.Parse(request);
        using var above = JsonDocument.Parse(changes);
        Body = Write(new(below.RootElement, "$", findings), new(above.RootElement, "$", findings), requestId);
        foreach (var (_, place) in removals.Where(removal => !matched.Contains(removal.Pattern)))
        {
            findings.Error(ErrorCodes.UnknownReference, place, "No order of the market has such an id.");
        }
    }

    public ReadOnlyMemory<byte> Body { get; }

    /// <summary>The table and id of each order that the changes bring.</summary>
    public HashSet<(string Table, string Id)> OwnOrders { get; } = [];

    /// <summary>Turns a path in <see cref="Body"/> into one in the changes, or else in the base.</summary>
    public (bool IsOwn, string Path) OriginOf(string path)
    {
        if (path.Split(['[', ']'], 3) is not [var table, var index, var rest]
            || !layouts.TryGetValue(table, out var layout)
            || !int.TryParse(index, CultureInfo.InvariantCulture, out var row))
        {
            return (layouts.GetValueOrDefault(path).OwnCount > 0, path);
        }

        return row < layout.OwnCount
            ? (true, path)
            : (false, $"{table}[{layout.KeptRows[row - layout.OwnCount]}]{rest}");
    }

    private static Regex PatternOf(string id) => new(
        $@"\A{Regex.Escape(RowKeys.Plain(id)).Replace(@"\*", ".*")}\z",
        RegexOptions.NonBacktracking | RegexOptions.Singleline);

    private static IEnumerable<JsonField> Rows(JsonField table) => table.Exists ? table.Items(int.MaxValue) : [];

    private static void Copy(Utf8JsonWriter json, JsonField value) =>
        json.WriteRawValue(value.Raw, skipInputValidation: true);

    private ReadOnlyMemory<byte> Write(JsonField below, JsonField above, string requestId)
    {
        var buffer = new ArrayBufferWriter<byte>(below.Raw.Length + above.Raw.Length);
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteString("type", MessageTypes.ClearingRequest);
        json.WriteString("requestId", requestId);
        json.WriteStartObject("options");
        var kept = below["options"].Members().Where(option => !above["options"][option.Name].Exists);
        foreach (var (name, value) in kept.Concat(above["options"].Members()))
        {
            json.WritePropertyName(name);
            Copy(json, value);
        }

        json.WriteEndObject();
        json.WriteStartObject("market");
        foreach (var table in MarketTables.Names)
        {
            WriteTable(json, table, below["market"][table], above["market"][table]);
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenMemory;
    }

    private void WriteTable(Utf8JsonWriter json, string table, JsonField below, JsonField above)
    {
        if (!below.Exists && !above.Exists)
        {
            return;
        }

        json.WritePropertyName(table);
        var hasOrders = RowKeys.HoldsOrders(table);
        if (!above.Exists && !(hasOrders && removals.Count > 0))
        {
            Copy(json, below);
            return;
        }

        json.WriteStartArray();
        var own = Rows(above).ToList();
        own.ForEach(row => Copy(json, row));
        var keys = own.Select(row => RowKeys.Of(table, row)).ToHashSet();
        OwnOrders.UnionWith(hasOrders ? keys.Select(id => (table, id)) : []);
        var kept = new List<int>();
        foreach (var (index, row) in Rows(below).Index())
        {
            var key = RowKeys.Of(table, row);
            var isRemoved = hasOrders && (IsRemoved(key) || IsRemoved(RowKeys.Cell(row, ParentColumn)));
            if (!isRemoved && !keys.Contains(key))
            {
                Copy(json, row);
                kept.Add(index);
            }
        }

        json.WriteEndArray();
        layouts[$"market.{table}"] = (own.Count, kept);
    }

    private bool IsRemoved(string id)
    {
        var matches = removals.FindAll(removal => id != "" && removal.Pattern.IsMatch(id));
        matched.UnionWith(matches.Select(removal => removal.Pattern));
        return matches.Count > 0;
    }
}
