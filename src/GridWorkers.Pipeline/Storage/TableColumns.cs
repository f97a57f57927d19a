using System.Runtime.InteropServices;

namespace GridWorkers.Pipeline.Storage;

/// <param name="IsUtf8Text">Whether its values are the bytes of text, which then never becomes a .NET string.</param>
internal sealed record Column(string Name, bool IsUtf8Text);

/// <summary>Rows to insert into one table, as an array of values for each column.</summary>
internal sealed record TableRows(string Table, IReadOnlyList<Column> Columns, Array[] Values)
{
    public string ColumnNames => string.Join(", ", Columns.Select(column => column.Name));

    public object?[] AsArrays() => [.. Values];

    public List<object?[]> AsRows() =>
        [.. Enumerable.Range(0, Values[0].Length).Select(row => Array.ConvertAll(Values, each => each.GetValue(row)))];
}

/// <summary>How values of a type become rows of a table.</summary>
internal sealed class TableColumns<T>(string table)
{
    private readonly List<Column> columns = [];
    private readonly List<Func<T[], Array>> readers = [];

    public TableColumns<T> Add<TValue>(string name, Converter<T, TValue> value) => Add(new Column(name, false), value);

    public TableColumns<T> AddText(string name, Converter<T, byte[]?> utf8) => Add(new Column(name, true), utf8);

    public TableColumns<T> AddBytes(string name, Func<T, ReadOnlyMemory<byte>> bytes) =>
        Add(name, row => AsArray(bytes(row)));

    public TableRows Rows(T[] rows) => new(table, columns, [.. readers.Select(read => read(rows))]);

    private static byte[] AsArray(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out var part) && part.Count == part.Array!.Length
            ? part.Array
            : bytes.ToArray();

    private TableColumns<T> Add<TValue>(Column column, Converter<T, TValue> value)
    {
        columns.Add(column);
        readers.Add(rows => Array.ConvertAll(rows, value));
        return this;
    }
}
