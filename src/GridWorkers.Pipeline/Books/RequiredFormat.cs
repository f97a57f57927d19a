using GridWorkers.OrderBooks;
using GridWorkers.OrderBooks.Feeds;

namespace GridWorkers.Pipeline.Books;

/// <summary>
/// The oldest store format whose release would rebuild a book rightly once it has kept a message. Older releases are
/// turned away only then, so that an upgrade can be undone for as long as that is safe.
/// </summary>
internal static class RequiredFormat
{
    public const int Any = 0;

    /// <summary>An earlier release would answer from the last snapshot.</summary>
    public const int Updates = 3;

    /// <summary>An earlier release would put the messages in another order.</summary>
    public const int Sessions = 6;

    public static int Of(object message, Feed before, Receipt receipt)
    {
        var earlier = receipt with { KnowsSessions = false };
        return message switch
        {
            Snapshot { Session: not null } or BookUpdate { Session: not null } => Sessions,
            Snapshot snapshot => Ordering.Of(snapshot, before, earlier) == Placement.Next
                && before.Meeting(snapshot, receipt).SequenceEqual(before.Meeting(snapshot, earlier)) ? Any : Sessions,
            BookUpdate update => Ordering.Of(update, before, earlier) == Ordering.Of(update, before, receipt)
                ? Updates
                : Sessions,
            _ => Any,
        };
    }
}
