namespace GridWorkers.OrderBooks.Feeds;

/// <summary>Where a snapshot or an update belongs, seen from its book.</summary>
internal enum Placement
{
    /// <summary>It is applied now.</summary>
    Next,

    /// <summary>It is held for the updates before it.</summary>
    AfterGap,

    /// <summary>It is held for the snapshot that begins its numbering.</summary>
    AfterSnapshot,

    /// <summary>The book is past it.</summary>
    Past,

    /// <summary>The book is probably past it, but it may belong to a numbering that is about to begin.</summary>
    ProbablyPast,

    /// <summary>The book is past it only because the book's time is in the future.</summary>
    PastByClock,
}
