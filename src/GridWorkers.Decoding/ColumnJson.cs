using System.Buffers;
using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>A table written column by column, as pandas does by default: <c>{"a": {"0": 1, "1": 2}}</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ColumnJson
{
    /// <summary>Whether this is an object of columns, each a map from row labels to cells.</summary>
    public static bool IsTable(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object
        && json.GetPropertyCount() > 0
        && json.EnumerateObject().All(column => column.Value.ValueKind == JsonValueKind.Object);

    /// <summary>The UTF-8 list of rows of a <see cref="IsTable">table</see>. Null after an error.</summary>
    public static byte[]? ToRows(JsonField table, int maxRows, int maxBytes = MessageLimits.MaxUnpackedBytes)
    {
        var rows = new OrderedDictionary<string, List<(JsonProperty Column, JsonElement Cell)>>();
        var bytes = 0L;
        foreach (var column in table.Element.EnumerateObject())
        {
            var nameLength = JsonMarshal.GetRawUtf8PropertyName(column).Length;
            foreach (var cell in column.Value.EnumerateObject())
            {
                var label = JsonField.NameOf(cell);
                if (!rows.TryGetValue(label, out var row))
                {
                    rows[label] = row = [];
                }

                row.Add((column, cell.Value));
                bytes += nameLength + JsonMarshal.GetRawUtf8Value(cell.Value).Length + "\"\":,".Length;
                if (rows.Count > maxRows || bytes > maxBytes)
                {
                    table.Error(
                        ErrorCodes.LimitExceeded,
                        $"The table is over the limit of {maxRows} rows or {maxBytes >> 20} MiB.");
                    return null;
                }
            }
        }

        var json = new ArrayBufferWriter<byte>((int)bytes + (2 * rows.Count) + 2);
        json.Write("["u8);
        foreach (var (index, row) in rows.Values.Index())
        {
            json.Write(index == 0 ? "{"u8 : ",{"u8);
            foreach (var (place, (column, cell)) in row.Index())
            {
                json.Write(place == 0 ? "\""u8 : ",\""u8);
                json.Write(JsonMarshal.GetRawUtf8PropertyName(column));
                json.Write("\":"u8);
                json.Write(JsonMarshal.GetRawUtf8Value(cell));
            }

            json.Write("}"u8);
        }

        json.Write("]"u8);
        return json.WrittenSpan.ToArray();
    }
}
