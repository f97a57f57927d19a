using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.Borders;
using GridWorkers.Contracts.Clearing;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Contracts.Ranking;
using GridWorkers.OrderBooks;
using GridWorkers.Reports.Views;

namespace GridWorkers.Reports;

/// <summary>A stored message and its result, both as UTF-8 JSON. The message may be empty where only the result is shown.</summary>
public sealed record StoredStep(string MessageType, ReadOnlyMemory<byte> Message, string EventType, ReadOnlyMemory<byte> Result)
{
    /// <summary>The book behind a <c>buckets-ready</c>.</summary>
    public BookState? Book { get; init; }

    internal View View() => EventType switch
    {
        MessageTypes.BucketsReady => new BucketsView(JsonSerializer.Deserialize(Result.Span, OrderBooksJson.Default.BucketsResult)!, Book),
        MessageTypes.ClearingCompleted =>
            new ClearingView(JsonSerializer.Deserialize(Result.Span, ClearingJson.Default.ClearingResult)!, Message),
        MessageTypes.RankingCompleted => new RankingView(JsonSerializer.Deserialize(Result.Span, RankingJson.Default.RankingResult)!),
        MessageTypes.BordersCompleted => new BordersView(JsonSerializer.Deserialize(Result.Span, BordersJson.Default.BordersResult)!),
        MessageTypes.RequestSkipped =>
            new RefusalView("Skipped", JsonSerializer.Deserialize(Result.Span, EventsJson.Default.SkipResult)!.Reason, []),
        _ => RefusalView.Of(JsonSerializer.Deserialize(Result.Span, EventsJson.Default.FailureResult)!),
    };
}
