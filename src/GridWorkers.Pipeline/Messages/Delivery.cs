using System.Security.Cryptography;
using System.Text;
using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Messages;

/// <summary>A message as it came off the bus: bytes that nothing has judged yet.</summary>
internal sealed record Delivery(ReadOnlyMemory<byte> Body)
{
    /// <summary>An event's ID, which is also its message ID on the broker.</summary>
    public string? Id { get; init; }

    public string? TraceParent { get; init; }

    public string? TraceState { get; init; }

    /// <summary>Cancelled once it has gone back to its queue, as when the connection is lost.</summary>
    public CancellationToken Withdrawn { get; init; }

    /// <summary>Whether the broker gave it out before, and got no acknowledgement.</summary>
    public bool Redelivered { get; init; }

    /// <summary>The place in line that a sender in this process reserved for it.</summary>
    public long? Ticket { get; init; }

    /// <summary>The failed journal entry of which this is a second run.</summary>
    public long? Retries { get; init; }

    /// <summary>The clock by which a sender in this process wants it judged, in place of the present.</summary>
    public Receipt? Receipt { get; init; }

    /// <summary>Its key on a topic exchange.</summary>
    public string RoutingKey { get; init; } = "";

    /// <summary>Whether it is a stored event that an operator sends again.</summary>
    public bool IsReplay { get; init; }

    /// <summary>The identity of a message: SHA-256 of its type and its bytes.</summary>
    public static string Digest(string messageType, ReadOnlySpan<byte> body)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{messageType}\n"));
        hash.AppendData(body);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
