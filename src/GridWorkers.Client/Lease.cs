using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Client;

/// <summary>No lines make it a release.</summary>
internal sealed class Claim(IReadOnlyList<PositionLine> lines, bool isRenewal = false)
{
    public IReadOnlyList<PositionLine> Lines => lines;

    public bool IsRenewal => isRenewal;

    public bool IsRelease => lines.Count == 0;

    public ClaimResult? Result { get; set; }
}

/// <summary>
/// An optimizer's position, as a lease that ends unless it is renewed. One message of it is under way at a time.
/// </summary>
internal sealed class Lease(Book book, string assetId, ClientOptions options)
{
    private const string Replaced = "replaced", Unanswered = "unanswered";

    private static readonly TimeSpan ResendInterval = TimeSpan.FromSeconds(5);

    private long version;
    private DateTimeOffset? ends;
    private (Claim Claim, PositionBlocked Message)? sent;
    private long sentAt;
    private Claim? wanted;

    public IReadOnlyList<PositionLine> Lines { get; private set; } = [];

    public string? WhyLost { get; private set; }

    public bool MayHold => Lines.Count > 0 || sent is not null || wanted is not null;

    public void Want(Claim claim)
    {
        wanted?.Result = new(Replaced);
        wanted = claim;
    }

    /// <summary>A claim that is under way may still be accepted, so a release follows it. A release goes on.</summary>
    public void GiveUp(Claim claim)
    {
        if (!claim.IsRelease && wanted == claim)
        {
            wanted = null;
        }
        else if (!claim.IsRelease && claim.Result is null)
        {
            Withdraw(Unanswered);
        }

        claim.Result ??= new(Unanswered);
    }

    public void NoteTime(DateTimeOffset? bookTime)
    {
        if (Lines.Count > 0 && bookTime >= ends)
        {
            // A renewal that is under way would claim anew, at any price.
            Withdraw("expired");
        }
    }

    public void Receive(Event received)
    {
        var position = received.Member("position")?.Deserialize(OrderBooksJson.Default.PositionPrices);
        if (sent is { } open && received.RequestId == open.Message.RequestId)
        {
            sent = null;
            TakeAnswer(open.Claim, open.Message, received, position);
        }
        else if (position?.PositionId == assetId && position.Version > version)
        {
            version = position.Version;
            Lose(position.Lines.Count > 0 ? Replaced : "released");
        }
    }

    public Message? DueMessage(DateTimeOffset? bookTime)
    {
        if (sent is null && (wanted ?? DueRenewal(bookTime)) is { } claim)
        {
            wanted = null;
            sent = (claim, Prepare(claim, bookTime));
        }
        else if (sent is null || options.Clock.GetElapsedTime(sentAt) < ResendInterval)
        {
            return null;
        }

        // The same bytes again get the same answer.
        sentAt = options.Clock.GetTimestamp();
        return book.Message(MessageTypes.PositionBlocked, sent.Value.Message, OrderBooksJson.Default.PositionBlocked);
    }

    // Limits are checked once. A renewal must keep its place though the market has moved.
    private Claim? DueRenewal(DateTimeOffset? bookTime) => Lines.Count > 0 && ends - bookTime <= options.Lease * 2 / 3
        ? new([.. Lines.Select(line => line with { MaxBuyPrice = null, MinSellPrice = null })], isRenewal: true)
        : null;

    private PositionBlocked Prepare(Claim claim, DateTimeOffset? bookTime)
    {
        var purpose = claim.IsRelease ? "release" : "claim";
        return new()
        {
            RequestId = Message.NewId(claim.IsRenewal ? "renewal" : purpose),
            Exchange = book.Exchange,
            DeliveryArea = book.Area,
            PositionId = assetId,
            AssetId = assetId,
            Version = version + 1,
            ExpiresAt = claim.IsRelease ? null : bookTime + options.Lease,
            Positions = claim.Lines,
        };
    }

    private void TakeAnswer(Claim claim, PositionBlocked message, Event answer, PositionPrices? position)
    {
        var reason = answer.Errors.Count > 0 ? "failed" : answer.Reason;
        if (reason == SkipResult.Superseded)
        {
            version = Math.Max(version, answer.Number("currentVersion"));
            Lose(Replaced);
            if (!claim.IsRenewal && wanted is null && (claim.Result is null || claim.IsRelease))
            {
                wanted = claim;
                return;
            }
        }
        else if (reason is null or SkipResult.NoSnapshotYet)
        {
            reason = null;
            Accept(claim, message);
        }

        claim.Result ??= new(reason)
        {
            Prices = position?.Lines ?? [],
            Conflicts = answer.Member("conflicts")?.Deserialize(EventsJson.Default.IReadOnlyListConflict) ?? [],
            Errors = answer.Errors,
        };
    }

    private void Accept(Claim claim, PositionBlocked message)
    {
        var isOvertaken = message.Version <= version;
        version = Math.Max(version, message.Version);
        if (claim.IsRenewal)
        {
            ends = message.ExpiresAt;
        }
        else if (claim.IsRelease)
        {
            Lines = [];
        }
        else if (claim.Result is null)
        {
            Lines = isOvertaken ? [] : claim.Lines;
            WhyLost = isOvertaken ? Replaced : null;
            ends = message.ExpiresAt;
        }
    }

    private void Lose(string why)
    {
        if (Lines.Count > 0)
        {
            Lines = [];
            WhyLost = why;
        }
    }

    private void Withdraw(string why)
    {
        Lose(why);
        wanted ??= new([]);
    }
}
