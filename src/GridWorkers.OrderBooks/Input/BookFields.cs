using System.Globalization;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks.Input;

/// <summary>The fields that the messages of a book share.</summary>
internal static class BookFields
{
    private static readonly string[] LineFields = ["deliveryStart", "deliveryEnd", "volumeBoughtMw", "volumeSoldMw"];
    private static readonly string[] AddedLineFields = ["maxBuyPrice", "minSellPrice"];

    public static BookKey Book(this JsonField message) =>
        new(message["exchange"].Text(), message["deliveryArea"].Text());

    /// <summary>The next number must fit too.</summary>
    public static long Sequence(this JsonField field) => field.WholeNumber(0, long.MaxValue - 1);

    public static long? Session(this JsonField message) =>
        message["session"].Tolerated<long?>(field => field.Sequence());

    /// <summary>The number as it is written, never through a binary fraction. Null after an error.</summary>
    public static decimal? Exact(this JsonField field, decimal min = -OrderBookLimits.MaxMagnitude)
    {
        if (AsDecimal(field) is { } value && value >= min && value <= OrderBookLimits.MaxMagnitude)
        {
            return value;
        }

        field.Expected(FormattableString.Invariant($"a number from {min} to {OrderBookLimits.MaxMagnitude}"));
        return null;
    }

    /// <summary>Megawatts. What rounds to 0 millionths is 0, as solvers write -1e-12. Null after an error.</summary>
    public static decimal? Volume(this JsonField field) =>
        AsDecimal(field) is > -0.0000005m and < 0.0000005m ? 0 : field.Exact(0);

    public static List<PositionLine> Lines(this JsonField list, TimeZoneInfo? zone, bool strictLimits = false)
    {
        if (ColumnJson.IsTable(list.Element))
        {
            var rows = ColumnJson.ToRows(list, OrderBookLimits.MaxPositionLines, OrderBookLimits.MaxUnpackedBytes);
            using var parsed = rows is null ? null : JsonText.Parse(rows, list.Path, list.Findings);
            return parsed is null
                ? []
                : new JsonField(parsed.RootElement, list.Path, list.Findings).Lines(zone, strictLimits);
        }

        return
        [
            .. list.Items(OrderBookLimits.MaxPositionLines)
                .Where(line => line.IsExtendedObjectOf(LineFields, AddedLineFields))
                .Select(line => Line(line, zone, strictLimits)),
        ];
    }

    private static decimal? AsDecimal(JsonField field)
    {
        var text = field.Kind == JsonValueKind.Number ? field.Element.GetRawText() : field.AsString();
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    private static PositionLine Line(JsonField field, TimeZoneInfo? zone, bool strictLimits)
    {
        decimal? Limit(JsonField price) =>
            strictLimits ? price.Optional?.Exact() : price.Tolerated(each => each.Exact());

        var line = new PositionLine
        {
            DeliveryStart = field["deliveryStart"].Time(zone),
            DeliveryEnd = field["deliveryEnd"].Optional?.Time(zone),
            VolumeBoughtMw = field["volumeBoughtMw"].Optional?.Volume() ?? 0,
            VolumeSoldMw = field["volumeSoldMw"].Optional?.Volume() ?? 0,
            MaxBuyPrice = Limit(field["maxBuyPrice"]),
            MinSellPrice = Limit(field["minSellPrice"]),
        };
        if (!field["volumeBoughtMw"].Exists && !field["volumeSoldMw"].Exists)
        {
            field.Error(ErrorCodes.Missing, "A line needs volumeBoughtMw, volumeSoldMw or both.");
        }

        if (line.DeliveryEnd <= line.DeliveryStart && line.DeliveryEnd != default(DateTimeOffset))
        {
            field["deliveryEnd"].Error(ErrorCodes.Invalid, "The period must end after it starts.");
        }

        return line;
    }
}
