using System.Buffers;
using System.Globalization;
using System.Text.Json;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Decoding;

namespace GridWorkers.Clearing.Requests;

/// <summary>A <see cref="Market"/> as a request, with the way back from the request's paths to its members.</summary>
internal sealed class MarketRequest
{
    private static readonly JsonSerializerOptions Json = EngineInput.OptionsOf(ClearingJson.Default);

    private readonly Dictionary<string, Table> tables;
    private readonly Dictionary<string, List<Row>> faultyTables = [];

    public MarketRequest(Market market)
    {
        ArgumentNullException.ThrowIfNull(market);
        tables = NetworkRows.Of(market).Concat(OrderRows.Of(market)).ToDictionary(table => table.Name);

        // Atc is also what a market says whose author chose nothing, and then its tables decide.
        NetworkModel? stated = market.Network == NetworkModel.Atc ? null : market.Network;
        Message = new()
        {
            Options = market.Options with { Network = market.Options.Network ?? stated },
            Market = Write(tables.Values),
        };

        var findings = new Findings();
        TableFit.Check(market, findings);
        Input = EngineInput.Of(Message, Json, Locate, findings);
    }

    public ClearingRequest Message { get; }

    public EngineInput Input { get; }

    private static JsonElement Write(IEnumerable<Table> tables)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        foreach (var table in tables.Where(table => table.Rows.Any()))
        {
            json.WriteStartArray(table.Name);
            foreach (var row in table.Rows)
            {
                Write(json, row);
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.Flush();
        return JsonElement.Parse(buffer.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, Row row)
    {
        json.WriteStartObject();
        foreach (var (column, _, value) in row.Cells)
        {
            switch (value)
            {
                case int whole:
                    json.WriteNumber(column, whole);
                    break;
                case double number when double.IsFinite(number):
                    json.WriteNumber(column, number);
                    break;
                case null:
                    json.WriteNull(column);
                    break;
                default:
                    json.WriteString(column, Convert.ToString(value, CultureInfo.InvariantCulture));
                    break;
            }
        }

        json.WriteEndObject();
    }

    /// <summary>Turns <c>market.block_orders[3].MAR</c> into <c>blocks[3].mar</c>.</summary>
    private string? Locate(string path)
    {
        var parts = path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
        if (parts is not ["market", var name, .. var inside] || !tables.TryGetValue(name, out var table))
        {
            return path == "market" ? "$" : null;
        }

        if (inside is not [var index, .. var column])
        {
            return table.Member;
        }

        if (!faultyTables.TryGetValue(name, out var rows))
        {
            faultyTables[name] = rows = [.. table.Rows];
        }

        var row = rows[int.Parse(index, CultureInfo.InvariantCulture)];
        var member = Array.Find(row.Cells, cell => column.Contains(cell.Column)).Member;
        return member is null ? row.Path : $"{row.Path}.{member}";
    }
}
