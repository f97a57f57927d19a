using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.Pipeline.Books;

/// <summary>What a message makes of its book's row.</summary>
internal static class BookRows
{
    /// <param name="moved">Whether the message applied a snapshot or an update.</param>
    /// <param name="now">The present by the store's clock, which an exported message's own receipt is not.</param>
    public static BookRow After(this BookRow row, Book book, bool moved, Receipt receipt, DateTime now)
    {
        var state = book.State;
        var heldFor = receipt.At - state.Feed.HeldSince;
        var silentAt = now + (receipt.MaxAge ?? ClockLimits.DefaultSilence);
        return row with
        {
            Revision = state.Revision,
            LastSeq = book.LastSeq,
            LastEventId = book.LastEventId,
            SnapshotSeq = book.SnapshotSeq,
            SnapshotTime = state.Snapshot?.Time.UtcDateTime,
            Sequence = state.Snapshot?.Sequence,
            Session = state.Snapshot?.Session,
            Held = state.Feed.HeldCount,
            Unannounced = state.IsUnannounced,
            GapAt = now - heldFor + (receipt.MaxGap ?? ClockLimits.DefaultMaxGap),
            SilentAt = moved ? silentAt : row.SilentAt ?? silentAt,
            ClockAt = state.HasClockFault ? row.ClockAt ?? now : null,
            StatusSince = row.StatusSince ?? now,
        };
    }
}
