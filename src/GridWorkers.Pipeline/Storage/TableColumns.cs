using System.Runtime.InteropServices;

namespace GridWorkers.Pipeline.Storage;

/// <param name="Type">The type of its values.</param>
/// <param name="IsUtf8Text">Whether they are the bytes of text, which then never becomes a .NET string.</param>
internal sealed record Column(string Name, Type Type, bool IsUtf8Text);

/// <summary>Rows to insert into one table, each with a value for every column.</summary>
internal sealed record TableRows(string Table, IReadOnlyList<Column> Columns, IReadOnlyList<object?[]> Values)
{
    public string ColumnNames => string.Join(", ", Columns.Select(column => column.Name));
}

/// <summary>How values of a type become rows of a table.</summary>
internal sealed class TableColumns<T>(string table)
{
    private readonly List<Column> columns = [];
    private readonly List<Func<T, object?>> readers = [];

    public TableColumns<T> Add<TValue>(string name, Func<T, TValue> value) =>
        Add(new Column(name, Nullable.GetUnderlyingType(typeof(TValue)) ?? typeof(TValue), false), row => value(row));

    public TableColumns<T> AddText(string name, Func<T, byte[]?> utf8) =>
        Add(new Column(name, typeof(byte[]), true), utf8);

    public TableColumns<T> AddBytes(string name, Func<T, ReadOnlyMemory<byte>> bytes) =>
        Add(new Column(name, typeof(byte[]), false), row => AsArray(bytes(row)));

    public TableRows Rows(IEnumerable<T> rows) =>
        new(table, columns, [.. rows.Select(row => readers.Select(read => read(row)).ToArray())]);

    private static byte[] AsArray(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out var part) && part.Count == part.Array!.Length
            ? part.Array
            : bytes.ToArray();

    private TableColumns<T> Add(Column column, Func<T, object?> reader)
    {
        columns.Add(column);
        readers.Add(reader);
        return this;
    }
}
