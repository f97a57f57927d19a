using System.Diagnostics.Metrics;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;

namespace GridWorkers.Pipeline.Telemetry;

/// <summary>Each book's status, as 1 for the status that it has and 0 for the others.</summary>
internal sealed class StatusGauge : IDisposable
{
    private readonly Meter meter = new(Metrics.MeterName);
    private volatile IReadOnlyList<(BookKey Book, FeedStatus Status)> books = [];

    public StatusGauge() =>
        meter.CreateObservableGauge("gridworkers.book.status", Observe, null, "Whether a book has this status.");

    public void Set(IReadOnlyList<(BookKey Book, FeedStatus Status)> statuses) => books = statuses;

    public void Dispose() => meter.Dispose();

    private IEnumerable<Measurement<int>> Observe() =>
        from each in books
        from status in Enum.GetValues<FeedStatus>()
        select new Measurement<int>(
            status == each.Status ? 1 : 0,
            new("exchange", each.Book.Exchange),
            new("delivery_area", each.Book.DeliveryArea),
            new("status", Words.Of(status)));
}
