using Dapper;
using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Storage;

/// <summary>A part of the stored stream. Each condition that is set must hold.</summary>
internal sealed record Selection
{
    /// <summary>The first time of receipt that is included.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The first time of receipt that is left out.</summary>
    public DateTimeOffset? To { get; init; }

    public string? RequestId { get; init; }

    public string? MessageType { get; init; }

    public string? EventType { get; init; }

    /// <inheritdoc cref="JournalEntry.Reason"/>
    public string? Reason { get; init; }

    public BookKey? Book { get; init; }

    public string Where()
    {
        (bool IsSet, string Sql)[] conditions =
        [
            (true, "1 = 1"),
            (From is not null, "received_at >= @from"),
            (To is not null, "received_at < @to"),
            (RequestId is not null, "request_id = @requestId"),
            (MessageType is not null, "message_type = @messageType"),
            (EventType is not null, "event_type = @eventType"),
            (Reason is not null, "reason = @reason"),
            (Book is not null, "exchange = @exchange AND delivery_area = @area"),
        ];
        return string.Join(" AND ", conditions.Where(each => each.IsSet).Select(each => each.Sql));
    }

    /// <summary>The parameters of <see cref="Where"/>, added to <paramref name="others"/>.</summary>
    public DynamicParameters Values(object? others = null)
    {
        var values = new DynamicParameters(others);
        values.AddDynamicParams(new
        {
            from = From?.UtcDateTime,
            to = To?.UtcDateTime,
            requestId = RequestId is null ? null : JournalEntry.Searchable(RequestId),
            messageType = MessageType,
            eventType = EventType,
            reason = Reason,
            exchange = Book?.Exchange,
            area = Book?.DeliveryArea,
        });
        return values;
    }
}
