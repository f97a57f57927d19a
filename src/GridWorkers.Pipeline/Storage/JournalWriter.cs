namespace GridWorkers.Pipeline.Storage;

/// <summary>A message that is about to be stored, with its answer.</summary>
internal sealed record NewMessage(Answer Answer, ReadOnlyMemory<byte> Body);

/// <summary>The SQL that adds to <c>journal</c> and <c>payloads</c>.</summary>
internal static class JournalWriter
{
    private static readonly TableColumns<JournalEntry> Journal = new TableColumns<JournalEntry>("journal")
        .Add("seq", entry => entry.Seq)
        .Add("digest", entry => entry.Digest)
        .Add("message_type", entry => entry.MessageType)
        .Add("request_id", entry => entry.RequestId)
        .Add("raw_request_id", entry => entry.RawRequestId)
        .Add("event_type", entry => entry.EventType)
        .Add("event_id", entry => entry.EventId)
        .Add("exchange", entry => entry.Exchange)
        .Add("delivery_area", entry => entry.DeliveryArea)
        .Add("position_id", entry => entry.PositionId)
        .Add("previous_seq", entry => entry.PreviousSeq)
        .Add("revision", entry => entry.Revision)
        .Add("kept", entry => entry.Kept)
        .Add("book_time", entry => entry.BookTime)
        .Add("unannounced", entry => entry.Unannounced)
        .Add("max_ahead_ms", entry => entry.MaxAheadMs)
        .Add("max_age_ms", entry => entry.MaxAgeMs)
        .Add("max_gap_ms", entry => entry.MaxGapMs)
        .Add("rules", entry => entry.Rules)
        .Add("judged_at", entry => entry.JudgedAt)
        .Add("first_received_at", entry => entry.FirstReceivedAt)
        .Add("clock_fault", entry => entry.ClockFault)
        .Add("reason", entry => entry.Reason)
        .Add("unrepeatable", entry => entry.Unrepeatable)
        .Add("trace_parent", entry => entry.TraceParent)
        .Add("received_at", entry => entry.ReceivedAt)
        .Add("committed_at", entry => entry.CommittedAt)
        .Add("decode_ms", entry => entry.DecodeMs)
        .Add("compute_ms", entry => entry.ComputeMs)
        .Add("release", entry => entry.Release);

    private static readonly TableColumns<NewMessage> Payloads = new TableColumns<NewMessage>("payloads")
        .Add("seq", message => message.Answer.Entry.Seq)
        .AddText("warnings", message => message.Answer.Payload.Warnings)
        .AddText("follow_up", message => message.Answer.Payload.FollowUp)
        .AddText("summary", message => message.Answer.Payload.Summary)
        .AddText("result", message => message.Answer.Payload.Result)
        .AddBytes("body", message => message.Body);

    /// <summary>Stores messages, their outcomes and their outbox rows, in one round trip.</summary>
    public static Task AppendAsync(this Session session, IReadOnlyList<NewMessage> messages, DateTime now)
    {
        List<JournalEntry> entries = [.. messages.Select(message => message.Answer.Entry)];
        if (messages is [var only] && session.Store is SqliteStore && SqliteBlobs.IsLarge(only))
        {
            SqliteBlobs.InsertPayload(session, only);
            return session.InsertAsync(Journal.Rows(entries), OutboxTable.Rows(entries, now));
        }

        return messages.Count == 0
            ? Task.CompletedTask
            : session.InsertAsync(Journal.Rows(entries), Payloads.Rows(messages), OutboxTable.Rows(entries, now));
    }

    /// <summary>Counts a repeat of a stored message, and puts its event in the outbox again.</summary>
    public static async Task<Answer> RepeatAsync(this Session session, string digest, DateTime now)
    {
        var entry = (await session.FindAsync(digest))!;
        await session.ExecuteAsync(
            """
            UPDATE journal SET repeats = repeats + 1 WHERE seq = @Seq;
            INSERT INTO outbox (seq, due_at) VALUES (@Seq, @due) ON CONFLICT DO NOTHING
            """,
            new { entry.Seq, due = now + OutboxTable.Lease });
        return await session.AnswerAsync(entry) with { IsRepeat = true };
    }

    /// <summary>Frees a failed message's digest for its second run.</summary>
    public static Task<int> RetireAsync(this Session session, long seq) => session.ExecuteAsync(
        "UPDATE journal SET digest = NULL, unrepeatable = @reason WHERE seq = @seq",
        new { seq, reason = Messages.NotComparable.Retried });
}
