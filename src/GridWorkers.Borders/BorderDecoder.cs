using System.ComponentModel;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Decoding;

namespace GridWorkers.Borders;

/// <summary>Reads a <c>border-request</c>, and reports all that is wrong with it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BorderDecoder
{
    /// <summary>Null after errors.</summary>
    public static BorderData? Decode(JsonField message)
    {
        var names = Enum.GetValues<Quantity>().ToDictionary(quantity => quantity, MemberOf);
        message.IsObjectOf(
        [
            "type", "requestId", "nodes", "lines", "borders", "intervalMinutes", "areaColumn", "fromColumn", "toColumn",
            .. names.Values,
        ]);
        var areaOf = Nodes(message);
        List<string> areas = [.. areaOf.Values.OfType<string>().Distinct()];
        var lines = Lines(message, areaOf);
        var ownPairs = areas.ToDictionary(area => area, AreaPair? (area) => new(area, area));
        var tables = new Dictionary<Quantity, Readings>();
        foreach (var (quantity, name) in names.Where(table => message[table.Value].Exists))
        {
            var known = quantity >= Quantity.Prices ? ownPairs : lines;
            if (PackedJson.Read(message[name], table => ReadingsDecoder.Decode(table, quantity, known)) is { } readings)
            {
                tables[quantity] = readings;
            }
        }

        if (tables.ContainsKey(Quantity.NetFlow)
            && tables.Keys.Any(quantity => quantity is >= Quantity.SentUp and <= Quantity.ReceivedDown))
        {
            message["netFlow"].Error(ErrorCodes.Ambiguous, "Give either the net flow, or the sent and received flows.");
        }

        var borders = message["borders"].Optional?.Items(BorderLimits.MaxRows)
            .Select(border => Pair(border, areas))
            .Distinct()
            .ToList();
        var minutes = message["intervalMinutes"].Optional?.Number(1.0 / 60, 366 * 1440);
        if (minutes is not null && tables.Values.Any(table => table.Ends is not null))
        {
            message["intervalMinutes"].Warn(ErrorCodes.Ambiguous, "It is ignored for tables whose rows have ends.");
        }

        List<AreaPair> joined =
        [
            .. lines.Values.OfType<AreaPair>().SelectMany(pair => new[] { pair, pair.Reversed() }).Distinct()
                .OrderBy(pair => pair.From, StringComparer.Ordinal).ThenBy(pair => pair.To, StringComparer.Ordinal),
        ];
        if (message.Findings.HasErrors)
        {
            return null;
        }

        TimeSpan? interval = minutes is { } length ? TimeSpan.FromMinutes(length) : null;
        return new(areas, joined, borders ?? joined, interval, tables);
    }

    internal static string MemberOf(Quantity quantity) => JsonNamingPolicy.CamelCase.ConvertName(quantity.ToString());

    private static JsonTable Table(JsonField list, params string[] columns)
    {
        if (!list.Exists)
        {
            list.Expected("a list of rows");
        }

        return new JsonTable(list, BorderLimits.MaxRows, columns);
    }

    private static Dictionary<string, string?> Nodes(JsonField message)
    {
        var table = Table(message["nodes"], "node", message["areaColumn"].Optional?.Text() ?? "area");
        var areaOf = new Dictionary<string, string?>();
        var ids = new HashSet<string>();
        var spellings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        string Area(string name) => spellings.TryAdd(name, name) ? name : spellings[name];
        while (table.Next())
        {
            var empty = !table.Has(1) && table[1].Kind != JsonValueKind.Undefined;
            var node = table.NewId(ids);
            var area = empty ? "" : table.Id(1);
            areaOf.TryAdd(node, area == "" ? null : Area(area));
            if (empty)
            {
                table[1].Warn(ErrorCodes.Missing, "This node has no area, so its lines count for no border.");
            }
        }

        return areaOf;
    }

    // Null for a line that crosses no border.
    private static Dictionary<string, AreaPair?> Lines(JsonField message, Dictionary<string, string?> areaOf)
    {
        var table = Table(
            message["lines"],
            "line",
            message["fromColumn"].Optional?.Text() ?? "node_from",
            message["toColumn"].Optional?.Text() ?? "node_to");
        var ids = new HashSet<string>();
        var lines = new Dictionary<string, AreaPair?>();
        string? AreaAt(int column)
        {
            var node = table.Id(column);
            if (node != "" && !areaOf.ContainsKey(node))
            {
                table[column].Error(ErrorCodes.UnknownReference, $"The nodes table has no {UserText.Quote(node)}.");
            }

            return areaOf.GetValueOrDefault(node);
        }

        while (table.Next())
        {
            var line = table.NewId(ids);
            var from = AreaAt(1);
            var to = AreaAt(2);
            lines[line] = from is null || to is null || from == to ? null : new(from, to);
        }

        return lines;
    }

    // Area names hold hyphens, so text is split at each of its hyphens in turn.
    private static AreaPair Pair(JsonField border, List<string> areas)
    {
        var text = border.AsString();
        var readings = text is null
            ? [new AreaPair(border["from"].Text(), border["to"].Text())]
            : Enumerable.Range(0, Math.Min(text.Length, 2 * MessageLimits.MaxTextLength))
                .Where(at => text[at] == '-')
                .Select(at => new AreaPair(text[..at].Trim(), text[(at + 1)..].Trim()));
        bool AreKnown(AreaPair pair) => areas.Contains(pair.From) && areas.Contains(pair.To);
        var fitting = readings.Where(pair => pair.From != pair.To && AreKnown(pair)).ToList();
        if (fitting.Count == 0)
        {
            border.Error(ErrorCodes.UnknownReference, $"This is not a pair of two areas. {Names.Hint("", areas)}");
        }
        else if (fitting.Count > 1)
        {
            border.Error(
                ErrorCodes.Ambiguous,
                $"It could be {string.Join(" or ", fitting.Select(pair => $"{pair.From} to {pair.To}"))}. "
                + "Give it as from and to, or as --borders FROM:TO.");
        }

        return fitting.FirstOrDefault() ?? new("", "");
    }
}
