using System.Globalization;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Books;

/// <summary>One row of an EPEX order file. Times are ticks in UTC.</summary>
/// <param name="IsLive">Whether the order is in the book after this event.</param>
internal readonly record struct OrderEvent(
    long OrderId, long Time, long ValidUntil, long Start, long End, double Price, double Mw, int Revision, bool IsBuy, bool IsLive);

/// <summary>Streams the events of EPEX SPOT's historical continuous orders, in the layouts of 2020 and from 2021.</summary>
internal sealed class EpexFile
{
    private const long ScanBytes = 4 << 20;

    private static readonly string[] Always = ["Side", "DeliveryStart", "DeliveryEnd", "Price", "Quantity"];
    private static readonly string[] WithActions = ["OrderId", "RevisionNo", "TransactionTime"];

    private static readonly string[] Others =
    [
        "ActionCode", "ValidityTime", "DeliveryArea", "ExecutionRestriction", "UserDefinedBlock", "IsUserDefinedBlock",
        "InitialId", "ParentId",
        "Product", "CreationTime", "LinkedBasketId", "Currency", "QuantityUnit", "Volume", "VolumeUnit",
    ];

    private readonly HashSet<string> areas = [];
    private readonly Dictionary<string, long> textIds = [];
    private long last = DateTimeOffset.UnixEpoch.UtcTicks;

    public DateTimeOffset LastEvent => new(last, TimeSpan.Zero);

    /// <summary>The one area whose orders were read, or "all".</summary>
    public string Area => areas.Count == 1 ? areas.Single() : "all";

    /// <summary>Hands over the events of the areas asked for, up to the time asked for.</summary>
    public static EpexFile Read(string path, BookQuery query, ReadSettings settings, Findings findings, Action<OrderEvent> take)
    {
        var file = new EpexFile();
        Table.Read(path, [.. Always, .. WithActions], settings, findings, table => file.ReadRows(table, query, take), ScanBytes);
        return file;
    }

    private static bool HasColumns(Table table)
    {
        var absent = Always.Concat(WithActions).Concat(Others).Where(name => table.Find(name) < 0).ToList();
        foreach (var name in table.Columns.Where(name => !Always.Concat(WithActions).Concat(Others).Any(known => Names.Same(known, name))))
        {
            if (Names.Nearest(name, absent) is not null)
            {
                table.Findings.Error(
                    ErrorCodes.UnknownName, table.Path, $"The column {UserText.Quote(name)} is not known. {Names.Hint(name, absent)}");
            }
        }

        if (Always.Concat(table.Find("ActionCode") < 0 ? [] : WithActions).Intersect(absent).ToList() is [_, ..] missing)
        {
            table.Findings.Error(ErrorCodes.Missing, table.Path,
                $"Expected a VATP book, or an EPEX table with the columns {string.Join(", ", missing)}. Found: "
                + $"{string.Join(", ", table.Columns.Take(30))}.");
        }

        return !table.Findings.HasErrors;
    }

    private static bool IsBlank(ReadOnlySpan<char> cell) => cell is "0" or "0.0" or "0,0" || Numbers.IsBlank(cell);

    private static bool Is(ReadOnlySpan<char> cell, string word) => cell.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static double Number(Table table, int column) =>
        double.TryParse(table.RequireNumber(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : 0;

    private static bool Choice(Table table, int column, bool yes, bool no, string expected)
    {
        if (!yes && !no)
        {
            table.Findings.Error(ErrorCodes.Invalid, table.Place(column), $"Expected {expected}, found {UserText.Quote(table[column])}.");
        }

        return yes;
    }

    private static bool StaysInBook(Table table, int action, int block, int restriction)
    {
        var code = table[action] is [var letter] ? char.ToUpperInvariant(letter) : '\0';
        var flag = table[block];
        return (action < 0
            || Choice(table, action, code is 'A' or 'C' or 'P' or 'I', code is 'D' or 'H' or 'M' or 'X', "one of A, C, P, I, D, H, M, X"))
            && Choice(
                table,
                block,
                Is(flag, "N") || IsBlank(flag) || Is(flag, "no") || Is(flag, "false"),
                flag is "Y" or "y" or "1" or "1.0" or "1,0" || Is(flag, "yes") || Is(flag, "true"),
                "Y or N")
            && !Is(table[restriction], "AON");
    }

    private void ReadRows(Table table, BookQuery query, Action<OrderEvent> take)
    {
        if (!HasColumns(table))
        {
            return;
        }

        int id = table.Find("OrderId"), side = table.Find("Side"), price = table.Find("Price"), mw = table.Find("Quantity"),
        area = table.Find("DeliveryArea");
        int action = table.Find("ActionCode"), revision = table.Find("RevisionNo"), restriction = table.Find("ExecutionRestriction");
        var block = table.Find("UserDefinedBlock", "IsUserDefinedBlock");
        var (time, validity) =
            (Times(table, "TransactionTime", blank: action < 0 ? last : null), Times(table, "ValidityTime", blank: long.MaxValue));
        var (start, end) = (Times(table, "DeliveryStart", null), Times(table, "DeliveryEnd", null));
        var (seen, until) = (new HashSet<string>(), query.At?.UtcTicks ?? long.MaxValue);
        while (table.Next())
        {
            if (seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(table[area]) && table[area].ToString() is not "" and var name
                && query.Areas?.Contains(name, StringComparer.OrdinalIgnoreCase) != false)
            {
                areas.Add(name);
            }

            if (time() is var at && at > until
                || (query.Areas is not null && !areas.GetAlternateLookup<ReadOnlySpan<char>>().Contains(table[area])))
            {
                continue;
            }

            var (order, number) = action < 0 ? (table.Line, 0) : (IdOf(table[id]), (int)Number(table, revision));
            last = Math.Max(last, at);
            take(!StaysInBook(table, action, block, restriction) ? new() { OrderId = order, Time = at, Revision = number } : new(
                order, at, validity(), start(), end(), Number(table, price), Number(table, mw), number,
                Choice(table, side, Is(table[side], "BUY") || Is(table[side], "B"), Is(table[side], "SELL")
                    || Is(table[side], "S"), "BUY or SELL"), IsLive: true));
        }

        foreach (var wanted in query.Areas?.Except(areas, StringComparer.OrdinalIgnoreCase) ?? [])
        {
            table.Findings.Error(
                ErrorCodes.UnknownReference, table.Path, $"No order is in the area {UserText.Quote(wanted)}. {Names.Hint(wanted, seen)}");
        }
    }

    private static Func<long> Times(Table table, string name, long? blank)
    {
        var column = table.Find(name);
        var times = new TimeColumn(table, column);
        return () => blank is { } usual && IsBlank(table[column])
            ? usual
            : times.Read(table[column], table.Line)?.UtcTicks ?? DateTimeOffset.UnixEpoch.UtcTicks;
    }

    // Ids are numbers, which pandas may have given a fraction. Any other text gets a negative one.
    private long IdOf(ReadOnlySpan<char> text)
    {
        if (long.TryParse(
            text is [.. var whole, '.' or ',', '0'] ? whole : text, NumberStyles.None, CultureInfo.InvariantCulture, out var id))
        {
            return id;
        }

        textIds.TryAdd(text.ToString(), -1 - textIds.Count);
        return textIds[text.ToString()];
    }
}
