using System.Text;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A row of <c>journal</c>: one message and the kind of its outcome. Times are UTC.</summary>
internal sealed record JournalEntry : StoredReceipt
{
    /// <summary>Rises in the order in which a book's messages were applied.</summary>
    public long Seq { get; init; }

    /// <summary>Finds a repeat. Null once a failed message has been run again with success.</summary>
    public string? Digest { get; init; }

    public required string MessageType { get; init; }

    /// <summary>The request ID as <see cref="Searchable"/> text.</summary>
    public required string RequestId { get; init; }

    /// <summary>The request ID in UTF-8, only where <see cref="RequestId"/> differs from it.</summary>
    public byte[]? RawRequestId { get; init; }

    public required string EventType { get; init; }

    /// <inheritdoc cref="Outcome.Reason"/>
    public string? Reason { get; init; }

    public required string EventId { get; init; }

    public string? Exchange { get; init; }

    public string? DeliveryArea { get; init; }

    public string? PositionId { get; init; }

    /// <inheritdoc cref="BookPlace.PreviousSeq"/>
    public long? PreviousSeq { get; init; }

    /// <inheritdoc cref="BookPlace.Revision"/>
    public long? Revision { get; init; }

    /// <inheritdoc cref="BookPlace.Kept"/>
    public bool Kept { get; init; }

    /// <inheritdoc cref="BookPlace.BookTime"/>
    public DateTime? BookTime { get; init => field = Utc(value); }

    /// <inheritdoc cref="BookPlace.Unannounced"/>
    public bool? Unannounced { get; init; }

    /// <inheritdoc cref="BookPlace.ClockFault"/>
    public bool? ClockFault { get; init; }

    /// <summary>Why computing it again need not give the same result: one of <see cref="NotComparable"/>.</summary>
    public string? Unrepeatable { get; init; }

    public string? TraceParent { get; init; }

    public DateTime CommittedAt { get; init => field = Utc(value); }

    public DateTime? PublishedAt { get; init => field = Utc(value); }

    public double DecodeMs { get; init; }

    public double ComputeMs { get; init; }

    public int Repeats { get; init; }

    /// <summary>The release that computed the outcome. The first release left this empty.</summary>
    public string? Release { get; init; }

    /// <summary>The request ID exactly as it was sent.</summary>
    public string SentRequestId => RawRequestId is null ? RequestId : Encoding.UTF8.GetString(RawRequestId);

    public BookKey? Book => Exchange is null || DeliveryArea is null ? null : new BookKey(Exchange, DeliveryArea);

    /// <summary>The clock as the message met it.</summary>
    public Receipt Receipt => ToReceipt(Seq);

    /// <summary>False for a change of a book's status, which no message caused.</summary>
    public bool IsMessage => MessageType != MessageTypes.BookStatus;

    /// <summary>PostgreSQL's text cannot hold NUL, so its visible symbol stands in.</summary>
    public static string Searchable(string requestId) => requestId.Replace('\0', '␀');

    public JournalEntry At(BookPlace? place) => place is null ? this : this with
    {
        Exchange = place.Exchange,
        DeliveryArea = place.DeliveryArea,
        PositionId = place.PositionId,
        PreviousSeq = place.PreviousSeq,
        Revision = place.Revision,
        Kept = place.Kept,
        BookTime = place.BookTime,
        Unannounced = place.Unannounced,
        ClockFault = place.ClockFault ? true : null,
    };
}
