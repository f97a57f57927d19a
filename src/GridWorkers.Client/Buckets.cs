using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>One asset's buckets, put together from events that may come twice, late or never.</summary>
internal sealed class Buckets(Book book, string assetId, ClientOptions options)
{
    private const string Incomplete = "incomplete", Stale = "stale", Silent = "silent";

    private static readonly TimeSpan Reordering = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan AskInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ResendInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RecheckInterval = TimeSpan.FromSeconds(30);

    private readonly SortedDictionary<(DateTimeOffset, DateTimeOffset), PeriodBuckets> periods = [];
    private readonly Dictionary<long, BucketsResult> early = [];
    private bool hasAsset;

    /// <summary>Only the answer to a request of our own clears it.</summary>
    private string? fault;
    private DateTimeOffset statusSince;
    private bool wantsAnswer = true;

    /// <summary>Its ID, and our revision when it was made.</summary>
    private (string Id, long Revision)? request;
    private long? askedAt;
    private long earlyAt;
    private long heardAt;
    private long timeAt;

    public long Revision { get; private set; }

    public DateTimeOffset? Time { get; private set; }

    public IEnumerable<PeriodBuckets> Periods => periods.Values;

    /// <summary>An estimate, since heartbeats move the book's time without telling it.</summary>
    public DateTimeOffset? BookTime => Time + Since(timeAt);

    public string? WhyNot => this switch
    {
        { Revision: 0 } => SkipResult.NoSnapshotYet,
        { fault: not null } => fault,
        { early.Count: > 0 } => Incomplete,
        { hasAsset: false } => "unknown-asset",
        _ => Since(heardAt) > options.MaxSilence ? Silent : null,
    };

    private long Now => options.Clock.GetTimestamp();

    private string StaleFault => fault is "gap" or "clock" ? fault : Stale;

    /// <summary>Events may have been missed.</summary>
    public void Distrust()
    {
        SetFault(Incomplete);
        wantsAnswer = true;
        askedAt = null;
    }

    public void Receive(Event received)
    {
        var isAnswer = received.RequestId == request?.Id;
        if (received.Type == MessageTypes.BookStatus)
        {
            TakeStatus(received);
        }
        else if (received.IsInStore)
        {
            SetFault("too-large");
            wantsAnswer = false;
        }
        else if (received.Number("revision") > 0)
        {
            // Revision 0 is somebody's standalone snapshot.
            TakeBuckets(received, isAnswer);
        }
        else if (isAnswer)
        {
            Forget();
            request = null;
        }
        else if (received.Reason == SkipResult.TooOld)
        {
            SetFault(Stale);
        }
        else if (received.Reason == SkipResult.NoChange)
        {
            heardAt = Now;
            wantsAnswer |= fault is not null;
        }
    }

    public Message? DueRequest()
    {
        if (Pause() is not { } pause || (askedAt is { } last && Since(last) < pause))
        {
            return null;
        }

        askedAt = Now;
        request ??= (Message.NewId("buckets"), Revision);
        var id = request.Value.Id;
        var message = new BucketsRequest { RequestId = id, Exchange = book.Exchange, DeliveryArea = book.Area };
        return book.Message(message.Type, message, OrderBooksJson.Default.BucketsRequest);
    }

    private TimeSpan Since(long moment) => options.Clock.GetElapsedTime(moment);

    private TimeSpan? Pause()
    {
        var lacksRevision = early.Count > 0 && Since(earlyAt) >= Reordering;
        if (request is not null)
        {
            return ResendInterval;
        }

        if (wantsAnswer || lacksRevision)
        {
            return Revision > 0 ? AskInterval : ResendInterval;
        }

        return fault is null ? null : RecheckInterval;
    }

    private void SetFault(string cause)
    {
        fault = cause;

        // Its answer may be older than this.
        request = null;
    }

    private void Forget()
    {
        Revision = 0;
        periods.Clear();
        early.Clear();
    }

    private void TakeStatus(Event received)
    {
        var change = received.As(OrderBooksJson.Default.BookStatusResult);
        if (change.Since <= statusSince)
        {
            return;
        }

        statusSince = change.Since;
        wantsAnswer = change.Status == FeedStatus.Live;
        if (change.Status != FeedStatus.Live)
        {
            SetFault(received.Text("status")!);
        }
    }

    private void TakeBuckets(Event received, bool isAnswer)
    {
        var buckets = received.As(OrderBooksJson.Default.BucketsResult);
        if (isAnswer && buckets.Revision < request?.Revision)
        {
            // The store went back, as after a restore.
            Forget();
        }

        Place(buckets, isWhole: received.Type == MessageTypes.BucketsReady);
        var isStale = buckets.Stale == true;
        if (isAnswer)
        {
            var isSilent = received.Warnings.Any(warning => warning.Code == ErrorCodes.Silent);
            var silence = isSilent ? Silent : null;
            fault = isStale ? StaleFault : silence;
            heardAt = Now;
            request = null;
            wantsAnswer = false;
        }
        else if (isStale && buckets.Revision >= Revision)
        {
            SetFault(StaleFault);
        }
        else if (!isStale && fault is not (null or Silent))
        {
            wantsAnswer = true;
        }
    }

    private void Place(BucketsResult buckets, bool isWhole)
    {
        if (buckets.Revision < Revision && buckets.SnapshotTime > Time)
        {
            fault ??= Incomplete;
            wantsAnswer = true;
        }
        else if (buckets.Revision >= Revision && isWhole)
        {
            periods.Clear();
            hasAsset = buckets.Assets.Any(asset => asset.AssetId == assetId);
            Apply(buckets);
        }
        else if (buckets.Revision > Revision)
        {
            earlyAt = early.Count > 0 ? earlyAt : Now;
            early[buckets.Revision] = buckets;
        }

        while (Revision > 0 && early.TryGetValue(Revision + 1, out var next))
        {
            Apply(next);
        }

        early.Keys.Where(revision => revision <= Revision).ToList().ForEach(revision => early.Remove(revision));
    }

    private void Apply(BucketsResult buckets)
    {
        foreach (var period in buckets.Assets.Where(each => each.AssetId == assetId).SelectMany(each => each.Periods))
        {
            periods[(period.DeliveryStart, period.DeliveryEnd)] = period;
        }

        Revision = buckets.Revision;
        if (buckets.SnapshotTime != Time)
        {
            Time = buckets.SnapshotTime;
            timeAt = heardAt = Now;
        }
    }
}
