using System.Text.Json.Nodes;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Replay;

/// <summary>Settings that replace those of the stored messages.</summary>
internal sealed record WhatIf(BucketOverrides? Buckets, JsonObject? ClearingOptions)
{
    /// <summary>The messages as they are.</summary>
    public static WhatIf None { get; } = new(null, null);

    public bool Changes(JournalEntry entry) =>
        (Buckets is not null && entry.EventType == MessageTypes.BucketsReady && entry.Unrepeatable is null)
        || (ClearingOptions is not null && entry.MessageType == MessageTypes.ClearingRequest
            && entry.Unrepeatable is null or Unrepeatables.Interrupted);
}
