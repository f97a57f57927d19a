using System.Globalization;
using System.Text.Json;
using GridWorkers.Clearing.Input;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Studies;

/// <summary>What makes two rows of a table the same row.</summary>
internal static class RowKeys
{
    private const string Zone = IndexSets.ZoneColumn, Period = "t|period", Limit = "cnec_id|constraint_id";
    private const string From = "from_zone|from", To = "to_zone|to";

    public static bool HoldsOrders(string table) => table.EndsWith("_orders", StringComparison.Ordinal);

    public static string Of(string table, JsonField row)
    {
        string Part(string column) => column is Zone or From or To
            ? Cell(row, column).Trim('\'', '"').ToUpperInvariant()
            : Cell(row, column);
        return string.Join('\0', ColumnsOf(table).Select(Part));
    }

    /// <summary>As text, in which 59.0 is 59. Empty where the row lacks it.</summary>
    /// <param name="column">Its spellings, with bars between them.</param>
    public static string Cell(JsonField row, string column)
    {
        var cell = column.Split('|').Select(name => row[name]).FirstOrDefault(each => each.Exists);
        var text = cell.Kind == JsonValueKind.Number ? cell.Element.GetRawText() : cell.AsString() ?? "";
        return Plain(text);
    }

    public static string Plain(string id) =>
        id.Split('.') is [var whole, var zeros] && zeros.All(digit => digit == '0')
        && long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _) ? whole : id;

    private static string[] ColumnsOf(string table) => table switch
    {
        "periods" => [Period],
        "zones" => [Zone],
        "atc" or "lta" => [From, To, Period],
        "fb_constraints" => [Limit, Period],
        "fb_ptdf" => [Limit, Period, Zone],
        "lines" => ["line", Period],
        "line_sets" => ["set", Period],
        "line_set_members" => ["set", "line"],
        "net_position_limits" or "published_prices" => [Zone, Period],
        _ => ["id"],
    };
}
