using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>
/// Gives the newest complete view of an asset. Its claims are renewed until it is disposed or its process ends.
/// </summary>
public sealed class BookFollower : IAsyncDisposable
{
    private readonly ClientOptions options;
    private readonly FollowerRole role;
    private readonly Link link;
    private object seen;

    /// <param name="broker">Such as <c>amqp://user:password@host/</c>.</param>
    public BookFollower(string broker, string exchange, string area, string assetId, ClientOptions? options = null)
    {
        var book = new Book(exchange, area);
        this.options = options ?? new();
        role = new(book, assetId, this.options);
        seen = role.State();
        link = new(broker, [book.Key("*")], role, this.options.Warn);
    }

    public BookView View => link.Read(role.View);

    /// <summary>Waits until the view differs from the one that this gave last.</summary>
    public Task<BookView> NextViewAsync(CancellationToken stop = default) => link.WaitForAsync(TakeNewView, stop);

    /// <summary>
    /// Replaces the position. With no answer in time the reason is <c>unanswered</c>, and the position is released.
    /// </summary>
    public async Task<ClaimResult> ClaimAsync(IEnumerable<PositionLine> lines, CancellationToken stop = default)
    {
        var claim = new Claim([.. lines]);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(options.ClaimTimeout);
        link.Change(() => role.Start(claim));
        Task answering = link.WaitForAsync(() => claim.Result, patience.Token);
        await answering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        link.Change(() => role.Lease.GiveUp(claim));
        return claim.Result!;
    }

    public Task<ClaimResult> ReleaseAsync(CancellationToken stop = default) => ClaimAsync([], stop);

    /// <summary>Releases the position.</summary>
    public async ValueTask DisposeAsync()
    {
        if (link.Read(() => role.Lease.MayHold) && !(await ReleaseAsync().ConfigureAwait(false)).IsAccepted)
        {
            options.Warn("The release was not confirmed. The position ends with its lease.");
        }

        await link.DisposeAsync().ConfigureAwait(false);
    }

    private BookView? TakeNewView()
    {
        var before = seen;
        seen = role.State();
        return seen.Equals(before) ? null : role.View();
    }
}
