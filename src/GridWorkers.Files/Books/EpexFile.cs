using System.Globalization;
using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.Files.Tables;

namespace GridWorkers.Files.Books;

/// <summary>One row of an EPEX order file. Times are ticks in UTC.</summary>
/// <param name="IsLive">Whether the order is in the book after this event.</param>
internal readonly record struct OrderEvent(
    long OrderId,
    long Time,
    long ValidUntil,
    long Start,
    long End,
    double Price,
    double Mw,
    int Revision,
    bool IsBuy,
    bool IsLive);

/// <summary>Streams EPEX SPOT's historical continuous orders, in the layouts of 2020 and from 2021.</summary>
internal sealed class EpexFile
{
    private const long ScanBytes = 4 << 20;

    private static readonly string[] Always = ["Side", "DeliveryStart", "DeliveryEnd", "Price", "Quantity"];
    private static readonly string[] WithActions = ["OrderId", "RevisionNo", "TransactionTime"];

    private static readonly string[] Others =
    [
        "ActionCode", "ValidityTime", "DeliveryArea", "ExecutionRestriction", "UserDefinedBlock", "IsUserDefinedBlock",
        "InitialId", "ParentId", "Product", "CreationTime", "LinkedBasketId", "Currency", "QuantityUnit", "Volume",
        "VolumeUnit",
    ];

    private static readonly string[] Known = [.. Always, .. WithActions, .. Others];

    private readonly HashSet<string> areas = [];
    private readonly Dictionary<string, long> textIds = [];
    private long last = DateTimeOffset.UnixEpoch.UtcTicks;

    public DateTimeOffset LastEvent => new(last, TimeSpan.Zero);

    /// <summary>The one area whose orders were read, or "all".</summary>
    public string Area => areas.Count == 1 ? areas.Single() : "all";

    /// <summary>Hands over the events of the areas asked for, up to the time asked for.</summary>
    public static EpexFile Read(
        string path, BookQuery query, ReadSettings settings, Findings findings, Action<OrderEvent> take)
    {
        var file = new EpexFile();
        string[] header = [.. Always, .. WithActions];
        Table.Read(path, header, settings, findings, table => file.ReadRows(table, query, take), ScanBytes);
        return file;
    }

    private static bool HasColumns(Table table)
    {
        var absent = Known.Where(name => table.Find(name) < 0).ToList();
        foreach (var name in table.Columns.Where(name => !Known.Any(known => Names.Same(known, name))))
        {
            if (Names.Nearest(name, absent) is not null)
            {
                table.Findings.Error(
                    ErrorCodes.UnknownName,
                    table.Path,
                    $"The column {UserText.Quote(name)} is not known. {Names.Hint(name, absent)}");
            }
        }

        var required = Always.Concat(table.Find("ActionCode") < 0 ? [] : WithActions);
        var missing = required.Intersect(absent).ToList();
        if (missing.Count > 0)
        {
            table.Findings.Error(
                ErrorCodes.Missing,
                table.Path,
                $"Expected a book in JSON, or an EPEX table with the columns {string.Join(", ", missing)}. Found: "
                + $"{string.Join(", ", table.Columns.Take(30))}.");
        }

        return !table.Findings.HasErrors;
    }

    private static bool IsBlank(ReadOnlySpan<char> cell) => cell is "0" or "0.0" or "0,0" || Numbers.IsBlank(cell);

    private static bool Is(ReadOnlySpan<char> cell, string word) =>
        cell.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static double Number(Table table, int column) =>
        double.TryParse(table.RequireNumber(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : 0;

    private static bool Choice(Table table, int column, bool yes, bool no, string expected)
    {
        if (!yes && !no)
        {
            table.Findings.Error(
                ErrorCodes.Invalid,
                table.Place(column),
                $"Expected {expected}, found {UserText.Quote(table[column])}.");
        }

        return yes;
    }

    private static bool IsLiveAction(Table table, int action)
    {
        var code = table[action] is [var letter] ? char.ToUpperInvariant(letter) : '\0';
        var stays = code is 'A' or 'C' or 'P' or 'I';
        var leaves = code is 'D' or 'H' or 'M' or 'X';
        return Choice(table, action, stays, leaves, "one of A, C, P, I, D, H, M, X");
    }

    private static bool IsSingleProduct(Table table, int block)
    {
        var flag = table[block];
        var isSingle = Is(flag, "N") || IsBlank(flag) || Is(flag, "no") || Is(flag, "false");
        var isBlock = flag is "Y" or "y" or "1" or "1.0" or "1,0" || Is(flag, "yes") || Is(flag, "true");
        return Choice(table, block, isSingle, isBlock, "Y or N");
    }

    private static bool IsBuy(Table table, int side)
    {
        var cell = table[side];
        return Choice(table, side, Is(cell, "BUY") || Is(cell, "B"), Is(cell, "SELL") || Is(cell, "S"), "BUY or SELL");
    }

    private static bool StaysInBook(Table table, int action, int block, int restriction)
    {
        var isLive = action < 0 || IsLiveAction(table, action);
        return isLive && IsSingleProduct(table, block) && !Is(table[restriction], "AON");
    }

    private void ReadRows(Table table, BookQuery query, Action<OrderEvent> take)
    {
        if (!HasColumns(table))
        {
            return;
        }

        var id = table.Find("OrderId");
        var side = table.Find("Side");
        var price = table.Find("Price");
        var mw = table.Find("Quantity");
        var area = table.Find("DeliveryArea");
        var action = table.Find("ActionCode");
        var revision = table.Find("RevisionNo");
        var restriction = table.Find("ExecutionRestriction");
        var block = table.Find("UserDefinedBlock", "IsUserDefinedBlock");
        var time = Times(table, "TransactionTime", blank: action < 0 ? last : null);
        var validity = Times(table, "ValidityTime", blank: long.MaxValue);
        var start = Times(table, "DeliveryStart", blank: null);
        var end = Times(table, "DeliveryEnd", blank: null);
        var seen = new HashSet<string>();
        var until = query.At?.UtcTicks ?? long.MaxValue;
        while (table.Next())
        {
            if (seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(table[area]))
            {
                AddArea(table[area].ToString(), query);
            }

            var at = time();
            if (at > until || !IsInWantedArea(table, area, query))
            {
                continue;
            }

            var order = action < 0 ? table.Line : IdOf(table[id]);
            var number = action < 0 ? 0 : (int)Number(table, revision);
            last = Math.Max(last, at);
            if (!StaysInBook(table, action, block, restriction))
            {
                take(new() { OrderId = order, Time = at, Revision = number });
                continue;
            }

            take(new(
                order,
                at,
                validity(),
                start(),
                end(),
                Number(table, price),
                Number(table, mw),
                number,
                IsBuy(table, side),
                IsLive: true));
        }

        foreach (var wanted in query.Areas?.Except(areas, StringComparer.OrdinalIgnoreCase) ?? [])
        {
            table.Findings.Error(
                ErrorCodes.UnknownReference,
                table.Path,
                $"No order is in the area {UserText.Quote(wanted)}. {Names.Hint(wanted, seen)}");
        }
    }

    private void AddArea(string name, BookQuery query)
    {
        var isWanted = query.Areas is null || query.Areas.Contains(name, StringComparer.OrdinalIgnoreCase);
        if (isWanted && name != "")
        {
            areas.Add(name);
        }
    }

    private bool IsInWantedArea(Table table, int area, BookQuery query) =>
        query.Areas is null || areas.GetAlternateLookup<ReadOnlySpan<char>>().Contains(table[area]);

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
        if (long.TryParse(Numbers.WholeId(text, ".,"), NumberStyles.None, CultureInfo.InvariantCulture, out var id))
        {
            return id;
        }

        textIds.TryAdd(text.ToString(), -1 - textIds.Count);
        return textIds[text.ToString()];
    }
}
