using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text.Json;
using GridWorkers.Contracts;

namespace GridWorkers.Decoding;

/// <summary>
/// A list of rows, each an object keyed by column, read one row at a time. Names are matched once for the whole table
/// and paths are built only for errors, so half a million rows cost little.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class JsonTable
{
    private const int Ignored = -1;

    private readonly JsonField list;
    private readonly IReadOnlyList<string> columns;
    private readonly Dictionary<string, int> indexes = [];
    private readonly Dictionary<string, int> spellings = [];
    private readonly List<(byte[] Name, int Column)> lastRow = [];
    private readonly JsonElement[] cells;
    private readonly bool[] seen;
    private readonly Dictionary<int, List<int>> gaps = [];
    private JsonElement.ArrayEnumerator rows;

    /// <param name="columns">Each a name, with its other spellings after a bar: <c>zone|country</c>.</param>
    public JsonTable(JsonField list, int maxRows, params IReadOnlyList<string> columns)
    {
        this.list = list;
        this.columns = [.. columns.Select(column => column.Split('|')[0])];
        cells = new JsonElement[columns.Count];
        seen = new bool[columns.Count];
        foreach (var (index, column) in columns.Index())
        {
            Array.ForEach(column.Split('|'), name => indexes[Names.Key(name)] = index);
        }

        if (list.Exists && list.Items(maxRows).Any())
        {
            rows = list.Element.EnumerateArray();
            Count = list.Element.GetArrayLength();
        }
    }

    /// <summary>Says why a column that is not known must not be ignored, or gives null.</summary>
    public Func<string, string?> Objection { get; init; } = _ => null;

    /// <summary>Columns that few tables have. A name that is only like one of them gets a warning, no error.</summary>
    public IReadOnlyList<string> Rare { get; init; } = [];

    public int Count { get; }

    public int Row { get; private set; } = -1;

    public JsonField this[int column] => new(cells[column], PathOf(Row, column), list.Findings);

    public string PathOf(int row, int column) => $"{list.Path}[{row}].{columns[column]}";

    public void Error(int row, int column, string code, string message) =>
        list.Findings.Error(code, PathOf(row, column), message);

    /// <summary>Moves to the next row. After the last one it reports the missing and the unknown columns.</summary>
    public bool Next()
    {
        while (++Row < Count && rows.MoveNext())
        {
            if (rows.Current.ValueKind == JsonValueKind.Object)
            {
                Fill(rows.Current);
                return true;
            }

            new JsonField(rows.Current, $"{list.Path}[{Row}]", list.Findings).Expected("an object");
        }

        ReportColumns();
        return false;
    }

    /// <summary>False for a cell that is absent, null or empty text.</summary>
    public bool Has(int column) => cells[column].ValueKind switch
    {
        JsonValueKind.Undefined or JsonValueKind.Null => false,
        JsonValueKind.String => JsonMarshal.GetRawUtf8Value(cells[column]).Length > 2,
        _ => true,
    };

    /// <summary>As <see cref="Has"/>, for a cell whose absence is an error.</summary>
    public bool Require(int column)
    {
        if (!Has(column))
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(gaps, column, out _) ??= []).Add(Row);
        }

        return Has(column);
    }

    /// <summary>
    /// An id. pandas saves 59 as 59.0 in a column with gaps, so the two are one. Empty after an error.
    /// </summary>
    public string Id(int column)
    {
        var text = new JsonField(cells[column], "", list.Findings).AsString();
        if (text is not { Length: > 0 and <= MessageLimits.MaxTextLength } || text.Contains('\0'))
        {
            text = Require(column) ? this[column].Text() : "";
        }

        var isWholeFloat = text is [_, .., '.', '0'] && !text.AsSpan(..^2).ContainsAnyExceptInRange('0', '9');
        return isWholeFloat ? text[..^2] : text;
    }

    /// <summary>The id in the first column, which <paramref name="taken"/> must not hold yet.</summary>
    public string NewId(HashSet<string> taken)
    {
        var id = Id(0);
        if (id != "" && !taken.Add(id))
        {
            Error(Row, 0, ErrorCodes.Duplicate, $"{UserText.Quote(id)} is used twice in this table.");
        }

        return id;
    }

    /// <summary>NaN after an error.</summary>
    public double Number(int column, double min = -MessageLimits.MaxMagnitude, double max = MessageLimits.MaxMagnitude)
    {
        var value = double.NaN;
        var parsed = cells[column].ValueKind == JsonValueKind.Number && cells[column].TryGetDouble(out value);
        if (parsed && value >= min && value <= max)
        {
            return value;
        }

        return Require(column) ? this[column].Number(min, max) : double.NaN;
    }

    public double? OptionalNumber(
        int column, double min = -MessageLimits.MaxMagnitude, double max = MessageLimits.MaxMagnitude) =>
        Has(column) ? Number(column, min, max) : null;

    private void Fill(JsonElement row)
    {
        Array.Clear(cells);
        var position = 0;
        foreach (var member in row.EnumerateObject())
        {
            var raw = JsonMarshal.GetRawUtf8PropertyName(member);
            if (position == lastRow.Count)
            {
                lastRow.Add((raw.ToArray(), Find(member)));
            }
            else if (!raw.SequenceEqual(lastRow[position].Name))
            {
                lastRow[position] = (raw.ToArray(), Find(member));
            }

            var column = lastRow[position++].Column;
            if (column != Ignored)
            {
                if (cells[column].ValueKind != JsonValueKind.Undefined)
                {
                    var name = UserText.Quote(JsonField.NameOf(member));
                    Error(Row, column, ErrorCodes.Duplicate, $"{name} gives this column a second time.");
                }

                cells[column] = member.Value;
            }
        }
    }

    private int Find(JsonProperty member)
    {
        var name = JsonField.NameOf(member);
        if (!spellings.TryGetValue(name, out var column))
        {
            spellings[name] = column = indexes.GetValueOrDefault(Names.Key(name), Ignored);
        }

        if (column != Ignored)
        {
            seen[column] = true;
        }

        return column;
    }

    private void ReportColumns()
    {
        var absent = columns.Where((_, column) => !seen[column]).Except(Rare).ToArray();
        foreach (var (name, _) in spellings.Where(spelling => spelling.Value == Ignored).Take(Findings.MaxListed))
        {
            var why = Objection(name) ?? (Names.Nearest(name, absent) is null ? null : Names.Hint(name, absent));
            Action<string, string> report = why is null ? list.Warn : list.Error;
            var hint = Names.Nearest(name, Rare) is null ? "" : $" {Names.Hint(name, Rare)}";
            var end = why is null ? $", and is ignored.{hint}" : $". {why}";
            report(ErrorCodes.UnknownName, $"The column {UserText.Quote(name)} is not known{end}");
        }

        foreach (var (column, missing) in gaps)
        {
            if (seen[column])
            {
                missing.ForEach(row => Error(row, column, ErrorCodes.Missing, "This is required."));
            }
            else
            {
                list.Error(
                    ErrorCodes.Missing,
                    $"The column '{columns[column]}' is required. "
                    + $"Found: {string.Join(", ", spellings.Keys.Take(20))}.");
            }
        }
    }
}
