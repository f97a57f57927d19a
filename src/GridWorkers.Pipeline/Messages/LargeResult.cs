namespace GridWorkers.Pipeline.Messages;

/// <summary>A result too large to hold, which is written again, piece by piece, for each of its readers.</summary>
/// <param name="overview">A result of the same form, with all that a terminal shows.</param>
/// <param name="pieces">The same bytes each time. A piece is valid until the next is asked for.</param>
internal sealed class LargeResult(byte[] overview, IEnumerable<ReadOnlyMemory<byte>> pieces)
{
    public byte[] Overview => overview;

    public IEnumerable<ReadOnlyMemory<byte>> Pieces => pieces;

    public int Length { get; } = pieces.Sum(piece => piece.Length);

    public byte[] ToArray()
    {
        var whole = GC.AllocateUninitializedArray<byte>(Length);
        var rest = whole.AsMemory();
        foreach (var piece in pieces)
        {
            piece.CopyTo(rest);
            rest = rest[piece.Length..];
        }

        return whole;
    }
}
