using GridWorkers.Contracts;
using GridWorkers.Decoding;
using GridWorkers.OrderBooks;
using GridWorkers.OrderBooks.Feeds;

namespace GridWorkers.Backtests.Recordings;

/// <summary>Applies a recording to one book by the workers' rules, and turns it into moves for all runs.</summary>
internal sealed class Playback(BacktestSettings settings)
{
    private readonly Notices notices = new();
    private readonly TradedProducts products = new(settings.DeliveryLength);
    private readonly Receipt now = new(DateTimeOffset.UtcNow);
    private BookKey? key = settings.Book;
    private Feed feed = Feed.Empty;
    private DateTimeOffset? firstTime;
    private long count;

    /// <summary>It gets shorter if a shorter product is listed. The moves until then no longer count.</summary>
    public TimeSpan? Length => products.Length;

    public bool HasGap => feed is { Book: not null, HeldCount: > 0 };

    public List<Move> Play(IEnumerable<DecodedMessage> messages)
    {
        var moves = new List<Move>();
        foreach (var message in messages)
        {
            if (IsWanted(message))
            {
                Apply(message, moves);
            }
        }

        return moves;
    }

    /// <summary>Null after an error: there was nothing to trade.</summary>
    public BacktestResult? Finish(IReadOnlyList<BacktestRun> runs, Findings findings)
    {
        notices.WarnIn(findings);
        if (feed.Book is not { } book)
        {
            var whose = key is { } named ? $" of {NameOf(named)}" : "";
            findings.Error(ErrorCodes.Missing, "$", $"The input holds no valid orderbook-snapshot{whose}.");
            return null;
        }

        if (HasGap)
        {
            var cause = $"A gap was never mended, so the updates after {IsoTime.Format(book.Time)} were not traded.";
            findings.Warn(ErrorCodes.Missing, "$", cause);
        }

        products.ReportTo(findings);
        return Length is { } length
            ? new(book.Book.Exchange, book.Book.DeliveryArea, firstTime!.Value, book.Time, length.TotalMinutes, runs)
            : null;
    }

    private static string NameOf(BookKey book) => UserText.Quote($"{book.Exchange}/{book.DeliveryArea}");

    private bool IsWanted(DecodedMessage message)
    {
        var line = message.Recorded.Line;
        if (message.Findings.HasErrors)
        {
            Notice(line, message.Findings.Errors[0], " The message is left out.");
            return false;
        }

        if (message.Content is null or Snapshot { IsStandalone: true })
        {
            var cause = "This is no snapshot or update of a live book, and plays no part.";
            notices.Add("other type", line, ErrorCodes.Invalid, cause);
            return false;
        }

        var book = message.Content is BookUpdate update ? update.Book : ((Snapshot)message.Content).Book;
        key ??= book;
        if (book != key)
        {
            var cause = $"{NameOf(book)} is left out, as {NameOf(key.Value)} is traded. --book chooses another.";
            notices.Add("other book", line, ErrorCodes.Invalid, cause);
            return false;
        }

        Notice(line, message.Findings.Warnings);
        return true;
    }

    private void Apply(DecodedMessage message, List<Move> moves)
    {
        var line = message.Recorded.Line;
        var receipt = (message.Recorded.Receipt ?? now) with { Number = ++count };
        var snapshot = message.Content as Snapshot;
        var (before, hadGap) = (feed.Book, HasGap);
        var step = snapshot is null ? feed.Apply((BookUpdate)message.Content!, receipt) : feed.Apply(snapshot, receipt);
        feed = step.Feed;
        Notice(line, step.Warnings);
        if (step.Error is { } error)
        {
            Notice(line, error, " The message is left out.");
        }
        else if (step.Skip?.Reason == SkipResult.Superseded)
        {
            notices.Add("superseded", line, ErrorCodes.Duplicate, "The book is past this message, which is left out.");
        }

        if (HasGap && !hadGap)
        {
            var cause = $"The stream has a gap after {IsoTime.Format(feed.Book!.Time)}";
            notices.Add("gap", line, ErrorCodes.Missing, $"{cause}. Trading pauses until it is mended.");
        }

        if (!step.Moved)
        {
            return;
        }

        // Updates that waited are played one by one, as a delay can end between two of them.
        var book = snapshot ?? before!;
        var left = step.Applied.Count;
        if (snapshot is not null)
        {
            firstTime ??= snapshot.Time;
            Add(MoveOf(book, null, line, moves) with { FollowsLoss = hadGap });
        }

        foreach (var update in step.Applied)
        {
            book = --left == 0 ? feed.Book! : OrderChanges.Apply(book, update).Book;
            Add(MoveOf(book, update, line, moves));
        }

        void Add(Move move) => moves.Add(left > 0 || HasGap ? move with { IsPaused = true } : move);
    }

    private Move MoveOf(Snapshot book, BookUpdate? update, FeedLine line, List<Move> earlier)
    {
        var startsAgain = products.Meet(update?.Changes ?? book.Products);
        if (startsAgain)
        {
            earlier.Clear();
        }

        var isWhole = update is null || startsAgain;
        var changed = new List<Product>(1);
        foreach (var listed in isWhole ? book.Products : update!.Changes)
        {
            if (products.IsTraded(listed))
            {
                changed.Add(isWhole ? listed : book.Products.Find(listed.Start, listed.End)!);
            }
        }

        if (changed.Find(product => product.IsCrossed) is { } crossed)
        {
            var cause = $"{IsoTime.Format(crossed.Start)} is crossed, and is not traded while it stays so.";
            notices.Add("crossed", line, ErrorCodes.Crossed, cause);
        }

        return new(book.Time, book.Sequence, changed) { IsWhole = isWhole };
    }

    private void Notice(FeedLine line, IReadOnlyList<RequestError> warnings)
    {
        for (var index = 0; index < warnings.Count; index++)
        {
            Notice(line, warnings[index], "");
        }
    }

    private void Notice(FeedLine line, RequestError finding, string consequence) => notices.Add(
        finding.Code + consequence, line, () => finding with { Message = finding.Message + consequence });
}
