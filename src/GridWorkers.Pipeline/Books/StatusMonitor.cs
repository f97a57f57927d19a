using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.Pipeline.Messages;
using GridWorkers.Pipeline.Processing;
using GridWorkers.Pipeline.Storage;
using GridWorkers.Pipeline.Telemetry;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GridWorkers.Pipeline.Books;

/// <summary>
/// Announces each change of a book's status, though no message arrives. Every worker looks at every book, by the
/// store's clock; the first to lock the book's row announces the change, and the others then find none.
/// </summary>
internal sealed class StatusMonitor(Store store, Outbox outbox, StatusGauge gauge, TimeProvider clock, ILogger log)
    : BackgroundService
{
    /// <summary>Leaves most of the store's connections to the messages.</summary>
    private const int BooksAtOnce = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly SemaphoreSlim room = new(BooksAtOnce);
    private readonly Dictionary<BookKey, Task> announcing = [];

    /// <summary>Looks at the books once, and gives the announcements under way. A locked book stops no other.</summary>
    public async Task<Task> CheckAsync()
    {
        var (rows, now) = await store.QueryAsync(async session =>
            (await session.BooksAsync(), await store.NowAsync(session, clock)));
        var statuses = rows.Where(row => row.StatusAt(now) is not null).ToList();
        gauge.Set(statuses.ConvertAll(row => (row.Key, row.StatusAt(now)!.Value.Status)));
        foreach (var (key, _) in announcing.Where(each => each.Value.IsCompleted).ToList())
        {
            announcing.Remove(key);
        }

        foreach (var row in rows.Where(row => ChangeOf(row, now) is not null && !announcing.ContainsKey(row.Key)))
        {
            announcing[row.Key] = AnnounceAsync(row.Key);
        }

        return Task.WhenAll(announcing.Values);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                _ = await CheckAsync().WaitAsync(stoppingToken);
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                // What was true before an outage must not pass for the present.
                gauge.Set([]);
                log.StatusUnchecked(exception.Cause());
            }
        }
    }

    private static BookStatusResult? ChangeOf(BookRow row, DateTime now)
    {
        if (row.StatusAt(now) is not { } found || found.Status == row.Status)
        {
            return null;
        }

        return new()
        {
            Exchange = row.Exchange,
            DeliveryArea = row.DeliveryArea,
            Status = found.Status,
            Since = found.Since <= row.StatusSince ? row.StatusSince.Value.AddMilliseconds(1) : found.Since,
            Revision = row.Revision,
            Sequence = row.Sequence,
            Session = row.Session,
            ExpectedSequence = found.Status == FeedStatus.Gap ? row.Sequence + 1 : null,
        };
    }

    private static string Explain(BookStatusResult change) => change.Status switch
    {
        FeedStatus.Gap => "updates wait for a message that has not come. The publisher should send a snapshot",
        FeedStatus.Silent => "no snapshot or update has been applied for too long",
        FeedStatus.Clock => "its time is in the future, so messages are refused. The publisher should send a snapshot",
        _ => "it follows its publisher again",
    };

    private async Task AnnounceAsync(BookKey key)
    {
        await room.WaitAsync();
        try
        {
            if (await store.TransactAsync(session => StoreChangeAsync(session, key)) is ({ } answer, { } change))
            {
                var entry = answer.Entry;
                log.StatusChanged(entry.RequestId, key.Exchange, key.DeliveryArea, entry.Reason!, Explain(change));
                await outbox.SendAsync(answer, default);
            }
        }
        catch (Exception exception)
        {
            log.StatusUnchecked(exception.Cause());
        }
        finally
        {
            room.Release();
        }
    }

    private async Task<(Answer? Answer, BookStatusResult? Change)> StoreChangeAsync(Session session, BookKey key)
    {
        var row = await session.LockAsync(key);
        var seqs = session.ReserveSeqs(1);
        await session.FlushAsync();
        var now = StoredReceipt.AsStored(await store.NowAsync(session, clock));
        if (ChangeOf(row, now) is not { } change)
        {
            return default;
        }

        var id = Guid.CreateVersion7();
        var entry = new JournalEntry
        {
            Seq = seqs[0],
            MessageType = MessageTypes.BookStatus,
            RequestId = $"status-{id.ToString("N")[^12..]}",
            EventType = MessageTypes.BookStatus,
            EventId = id.ToString(),
            Reason = Words.Of(change.Status),
            Exchange = key.Exchange,
            DeliveryArea = key.DeliveryArea,
            ReceivedAt = now,
            CommittedAt = now,
            Release = Release.Current,
        };
        var result = OutcomeJson.Write(change, OrderBooksJson.Default.BookStatusResult);
        var answer = new Answer(entry, new Payload { Result = result });
        session.Append([new NewMessage(answer, "{}"u8.ToArray())], now);
        await session.SaveStatusAsync(key, entry.Reason, change.Since.UtcDateTime);
        return (answer, change);
    }
}
