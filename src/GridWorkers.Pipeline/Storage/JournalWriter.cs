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
        .Add("min_revision", entry => entry.MinRevision)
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

    /// <summary>The list is filled by the next round trip, in rising order.</summary>
    public static List<long> ReserveSeqs(this Session session, int count) =>
        session.Defer(session.Store.NextSeqsQuery(count), row => row.GetInt64(0));

    /// <summary>Stores messages, their outcomes and their outbox rows, with the next round trip.</summary>
    /// <param name="now">By the store's clock.</param>
    public static void Append(this Session session, NewMessage[] messages, DateTime now)
    {
        if (messages.Length == 0)
        {
            return;
        }

        var entries = Array.ConvertAll(messages, message => message.Answer.Entry);
        session.DeferInsert(Journal.Rows(entries));
        if (messages is not [var only] || !session.Store.TryStreamPayload(session, only))
        {
            session.DeferInsert(Payloads.Rows(messages));
        }

        session.DeferInsert(OutboxTable.Rows(entries, now));
    }

    /// <summary>Counts a repeat of each stored message, and puts its event in the outbox again.</summary>
    /// <param name="now">By the store's clock.</param>
    public static async Task<Answer[]> RepeatAsync(this Session session, string[] digests, DateTime now)
    {
        var stored = (await session.AnswersAsync(digests)).ToDictionary(answer => answer.Entry.Digest!);
        var answers = Array.ConvertAll(digests, digest => stored[digest] with { IsRepeat = true });
        var due = now + OutboxTable.Lease;
        List<object?[]> rows = [.. answers.Select(each => each.Entry.Seq).Order().Select(seq => (object?[])[seq, due])];
        session.Defer(new("UPDATE journal SET repeats = repeats + 1 WHERE seq = $1", rows.ConvertAll(row => row[..1])));
        session.Defer(new("INSERT INTO outbox (seq, due_at) VALUES ($1, $2) ON CONFLICT DO NOTHING", rows));
        return answers;
    }

    /// <summary>Frees a failed message's digest for its second run.</summary>
    public static void Retire(this Session session, long seq) => session.Defer(Statement.Of(
        "UPDATE journal SET digest = NULL, unrepeatable = $2 WHERE seq = $1", seq, Messages.NotComparable.Retried));
}
