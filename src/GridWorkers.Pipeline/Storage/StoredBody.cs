using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A message's bytes, with as much of its journal entry as places it in its book's feed.</summary>
internal sealed record StoredBody : StoredReceipt
{
    public const string Columns = "seq, received_at, judged_at, first_received_at, max_ahead_ms, rules, body";

    public long Seq { get; init; }

    public required byte[] Body { get; init; }

    public Receipt Receipt => ToReceipt(Seq);
}
