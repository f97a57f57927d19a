using System.IO.Compression;
using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>Keeps a book at the workers equal to its publisher's.</summary>
internal sealed class PublisherRole(Book book, IReadOnlyList<Asset> assets, ClientOptions options) : Role
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan SnapshotInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan MendInterval = TimeSpan.FromSeconds(1);

    /// <summary>Updates that overtake their snapshot are held for a moment. Only later does that show a loss.</summary>
    private static readonly TimeSpan Overtaking = TimeSpan.FromSeconds(5);

    private readonly string name = Message.NewId("feed");
    private BookCopy? copy;
    private long session;
    private long sequence;
    private long count;
    private bool needsSession = true;
    private DateTimeOffset sentAt;
    private DateTimeOffset snapshotAt;

    public bool HasUnsent => copy is not null && needsSession;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    public void Replace(IEnumerable<ChangedRow> rows, IReadOnlyList<Asset>? newAssets)
    {
        var whole = new BookCopy();
        whole.Apply(BookCopy.Checked(rows, Now));
        assets = [.. newAssets ?? assets];
        copy = whole;
        sequence++;
        SendSnapshot();
    }

    public void Change(IEnumerable<ChangedRow> rows)
    {
        var whole = copy ?? throw new InvalidOperationException("There is no book to change. Call Replace first.");
        var changes = BookCopy.Checked(rows, Now);
        whole.Apply(changes);
        if (needsSession)
        {
            return;
        }

        var update = new OrderBookUpdate
        {
            RequestId = NextId(),
            Exchange = book.Exchange,
            DeliveryArea = book.Area,
            Session = session,
            Sequence = ++sequence,
            UpdateTime = Now,
            Changes = changes,
        };
        Send(book.Message(update.Type, update, OrderBooksJson.Default.OrderBookUpdate));
    }

    public void Suspend() => copy = null;

    public override void Connect()
    {
        base.Connect();
        snapshotAt = default;
    }

    public override void Disconnect()
    {
        base.Disconnect();
        needsSession = true;
    }

    public override void Receive(Event received)
    {
        var isOwn = received.RequestId.StartsWith(name, StringComparison.Ordinal);
        var isHeld = isOwn && received.Reason is SkipResult.SequenceGap or SkipResult.NoSnapshotYet;
        var isLost = isHeld && Since(snapshotAt) >= Overtaking;
        if (isLost || received.Text("status") is "gap" or "clock" || received.Number("session") > session)
        {
            needsSession = true;
            session = Math.Max(session, received.Number("session"));
        }

        foreach (var fault in isOwn ? received.Errors.Concat(received.Warnings) : [])
        {
            options.Warn($"{received.RequestId}: {fault.Path}: {fault.Message}");
        }
    }

    public override void Tick()
    {
        if (copy is null || !IsConnected)
        {
            return;
        }

        if (Since(snapshotAt) >= (needsSession ? MendInterval : SnapshotInterval))
        {
            SendSnapshot();
        }
        else if (Since(sentAt) >= HeartbeatInterval)
        {
            Change([]);
        }
    }

    private static string Pack(IReadOnlyList<ChangedRow> rows)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            JsonSerializer.Serialize(gzip, rows, OrderBooksJson.Default.IReadOnlyListChangedRow);
        }

        return Convert.ToBase64String(packed.ToArray());
    }

    // The clock may be set back.
    private TimeSpan Since(DateTimeOffset moment) => (Now - moment).Duration();

    private string NextId()
    {
        sentAt = Now;
        return $"{name}-{++count}";
    }

    private void SendSnapshot()
    {
        if (copy is null || !IsConnected)
        {
            return;
        }

        if (needsSession)
        {
            session = Math.Max(session + 1, Now.ToUnixTimeMilliseconds());
            sequence = 0;
            needsSession = false;
        }

        snapshotAt = Now;
        var snapshot = new OrderBookSnapshot
        {
            RequestId = NextId(),
            Exchange = book.Exchange,
            DeliveryArea = book.Area,
            Session = session,
            Sequence = sequence,
            SnapshotTime = Now,
            Assets = assets,
            Orderbook = Pack(copy.Rows(Now)),
        };
        Send(book.Message(snapshot.Type, snapshot, OrderBooksJson.Default.OrderBookSnapshot));
    }
}
