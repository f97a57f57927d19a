namespace GridWorkers.Client;

/// <summary>Follows a book for one asset, and claims volume on it.</summary>
internal sealed class FollowerRole(Book book, string assetId, ClientOptions options) : Role
{
    private readonly Buckets buckets = new(book, assetId, options);

    public Lease Lease { get; } = new(book, assetId, options);

    private string? WhyNot => IsConnected ? buckets.WhyNot : "disconnected";

    /// <summary>Differs whenever the view does.</summary>
    public object State()
    {
        Lease.NoteTime(buckets.BookTime);
        return (buckets.Revision, WhyNot, Lease.Lines);
    }

    public BookView View()
    {
        Lease.NoteTime(buckets.BookTime);
        return new(buckets.Revision, buckets.Time, [.. buckets.Periods], WhyNot, Lease.Lines, Lease.WhyLost);
    }

    public void Start(Claim claim)
    {
        var hasLimits = claim.Lines.Any(line => (line.MaxBuyPrice ?? line.MinSellPrice) is not null);
        if (!claim.IsRelease && WhyNot is not null && (hasLimits || buckets.Revision == 0))
        {
            claim.Result = new(WhyNot);
        }
        else
        {
            Lease.Want(claim);
        }
    }

    public override void Connect()
    {
        base.Connect();
        buckets.Distrust();
    }

    public override void Receive(Event received)
    {
        buckets.Receive(received);
        Lease.NoteTime(buckets.BookTime);
        Lease.Receive(received);
    }

    public override void Tick()
    {
        Lease.NoteTime(buckets.BookTime);
        if (IsConnected)
        {
            Send(buckets.DueRequest());
            Send(Lease.DueMessage(buckets.BookTime));
        }
    }
}
