using System.Runtime.InteropServices;
using GridWorkers.Contracts;
using GridWorkers.Decoding;

namespace GridWorkers.Files;

/// <summary>A message built from a user's files.</summary>
/// <param name="Body">UTF-8 JSON on one line, with <c>type</c> and <c>requestId</c>.</param>
/// <param name="Locate">Turns an error's path in the message into a file and row, or null where it has none.</param>
internal sealed record FileMessage(ReadOnlyMemory<byte> Body, Func<string, string?> Locate)
{
    /// <summary>
    /// The body with <see cref="InputWarnings"/>. They go into its own buffer where that has room, since a copy could
    /// take hundreds of megabytes, so <see cref="Body"/> is of no use afterwards.
    /// </summary>
    public ReadOnlyMemory<byte> BodyWith(IReadOnlyList<RequestError> warnings)
    {
        var ending = InputWarnings.AddTo(Body.Span[^1..], warnings);
        var length = Body.Length - 1 + ending.Length;
        if (!MemoryMarshal.TryGetArray(Body, out var own) || own.Offset + length > own.Array!.Length)
        {
            return InputWarnings.AddTo(Body.Span, warnings);
        }

        ending.CopyTo(own.Array, own.Offset + Body.Length - 1);
        return own.Array.AsMemory(own.Offset, length);
    }
}
