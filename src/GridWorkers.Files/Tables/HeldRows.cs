using System.Buffers;

namespace GridWorkers.Files.Tables;

/// <summary>
/// The rows of one time table, until all are read. They lie in pooled slabs, which the next table uses again and the
/// collector never has to move.
/// </summary>
internal sealed class HeldRows : IDisposable
{
    private const int SlabBytes = 4 << 20;

    private readonly List<byte[]> slabs = [];
    private readonly List<Memory<byte>> quoted = [];
    private Memory<byte> room;

    public int Count => quoted.Count;

    public ReadOnlySpan<byte> this[int row]
    {
        get => quoted[row].Span[1..^1];
        set => quoted[row] = Hold(value);
    }

    public void Add(ReadOnlySpan<byte> row) => quoted.Add(Hold(row));

    /// <summary>The row as a JSON string. Numbers and commas need no escapes.</summary>
    public ReadOnlySpan<byte> Quoted(int row) => quoted[row].Span;

    public void Dispose() => slabs.ForEach(slab => ArrayPool<byte>.Shared.Return(slab));

    private Memory<byte> Hold(ReadOnlySpan<byte> row)
    {
        var length = row.Length + 2;
        if (room.Length < length)
        {
            slabs.Add(ArrayPool<byte>.Shared.Rent(Math.Max(SlabBytes, length)));
            room = slabs[^1];
        }

        var held = room[..length];
        room = room[length..];
        held.Span[0] = held.Span[^1] = (byte)'"';
        row.CopyTo(held.Span[1..]);
        return held;
    }
}
