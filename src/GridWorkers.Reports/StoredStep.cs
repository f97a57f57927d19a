using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.OrderBooks;
using GridWorkers.Reports.Views;

namespace GridWorkers.Reports;

/// <summary>
/// A stored message and its result, both as UTF-8 JSON. The message may be empty where only the result is shown.
/// </summary>
public sealed record StoredStep(
    string MessageType, ReadOnlyMemory<byte> Message, string EventType, ReadOnlyMemory<byte> Result)
{
    /// <summary>The book behind a <c>buckets-ready</c> or <c>buckets-changed</c>.</summary>
    public BookState? Book { get; init; }

    internal View View() => EventType switch
    {
        MessageTypes.BucketsReady => new BucketsView(Read(OrderBooksJson.Default.BucketsResult), Book),
        MessageTypes.BucketsChanged =>
            new BucketsView(Read(OrderBooksJson.Default.BucketsResult), Book) { IsChange = true },
        MessageTypes.ClearingCompleted => new ClearingView(Read(ClearingJson.Default.ClearingResult), Message),
        MessageTypes.RankingCompleted => new RankingView(Read(RankingJson.Default.RankingResult)),
        MessageTypes.BordersCompleted => new BordersView(Read(BordersJson.Default.BordersResult)),
        MessageTypes.BookStatus => new BookStatusView(Read(OrderBooksJson.Default.BookStatusResult)),
        MessageTypes.RequestSkipped => new SkipView(Read(EventsJson.Default.SkipResult)),
        _ => new FailureView(Read(EventsJson.Default.FailureResult)),
    };

    private T Read<T>(JsonTypeInfo<T> type) => JsonSerializer.Deserialize(Result.Span, type)!;
}
