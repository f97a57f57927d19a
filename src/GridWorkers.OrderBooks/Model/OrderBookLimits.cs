namespace GridWorkers.OrderBooks;

/// <summary>A real snapshot has about 200 products and 40,000 orders.</summary>
public static class OrderBookLimits
{
    public const int MaxUnpackedBytes = 128 << 20;
    public const int MaxProducts = 10_000;

    /// <summary>In a snapshot. An order's index shares a sort key with its price, which leaves it 20 bits.</summary>
    public const int MaxOrders = 1_000_000;

    /// <summary>Updates that wait in one book for a gap to close.</summary>
    public const int MaxHeldUpdates = 10_000;

    /// <summary>Updates that can overtake the snapshot of a new numbering with no session, and still count.</summary>
    public const int MaxRecentUpdates = 500;

    public const int MaxAssets = 1000;
    public const int MaxPositionLines = 10_000;

    /// <summary>In a result, counted as if the book were deep enough to fill them all.</summary>
    public const int MaxBuckets = 2_000_000;

    /// <summary>Of a price per MWh, and of a power in MW. Sums and products of millionths then stay exact.</summary>
    public const int MaxMagnitude = 1_000_000;
}
