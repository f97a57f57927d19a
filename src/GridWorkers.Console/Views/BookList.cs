using System.Diagnostics;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Pipeline.Books;
using GridWorkers.Pipeline.Storage;

namespace GridWorkers.OperatorConsole.Views;

/// <summary>One line of the list of books.</summary>
internal sealed record BookLine(string Exchange, string DeliveryArea, long Revision)
{
    /// <summary>Null for a new book that has no snapshot yet.</summary>
    public FeedStatus? Status { get; init; }

    public DateTime? StatusSince { get; init; }

    public long? Session { get; init; }

    public DateTime? SnapshotTime { get; init; }

    public long? Sequence { get; init; }

    public double? AgeSeconds { get; init; }

    public bool Stale { get; init; }

    /// <summary>Whether it is dated in the future, which it can be and still count as live.</summary>
    public bool Ahead { get; init; }

    /// <summary>How many updates wait for a gap to close.</summary>
    public int Held { get; init; }

    /// <summary>The update that would begin to close it.</summary>
    public long? ExpectedSequence { get; init; }

    public int? Assets { get; init; }

    public long Positions { get; init; }
}

/// <param name="maxAge">The age from which a book is stale. Default: a minute.</param>
internal sealed class BookList(Store store, BookReader books, TimeSpan? maxAge)
{
    public const int PageSize = 1000;

    /// <summary>A publisher's clock may differ from ours by this much.</summary>
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromSeconds(5);

    /// <param name="patience">After this long, no more snapshots are decoded to count their assets.</param>
    public async Task<List<BookLine>> ReadAsync(long offset, int count, TimeSpan patience)
    {
        var (page, now) = await store.QueryAsync(async session =>
            (await session.BookPageAsync(offset, count), await store.NowAsync(session, TimeProvider.System)));
        var started = Stopwatch.GetTimestamp();
        var lines = new List<BookLine>();
        foreach (var (row, positions) in page)
        {
            var age = now - row.SnapshotTime;
            var status = row.StatusAt(now);
            var mayDecode = Stopwatch.GetElapsedTime(started) < patience;
            lines.Add(new(row.Exchange, row.DeliveryArea, row.Revision)
            {
                Status = status?.Status,
                StatusSince = status?.Since,
                Session = row.Session,
                SnapshotTime = row.SnapshotTime,
                Sequence = row.Sequence,
                AgeSeconds = age is { } known ? Math.Round(known.TotalSeconds, 3) : null,
                Stale = age > (maxAge ?? TimeSpan.FromMinutes(1)),
                Ahead = age < -ClockTolerance,
                Held = row.Held,
                ExpectedSequence = row.Held > 0 ? row.Sequence + 1 : null,
                Assets = await books.CountAssetsAsync(row, mayDecode),
                Positions = positions,
            });
        }

        return lines;
    }
}
