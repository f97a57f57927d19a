using GridWorkers.Decoding;

namespace GridWorkers.OrderBooks;

/// <summary>
/// The orders for one delivery period, which is half-open. Each side has its best order first, and the oldest among
/// equals.
/// </summary>
public sealed record Product(
    DateTimeOffset Start, DateTimeOffset End, ReadOnlyMemory<Order> SellOrders, ReadOnlyMemory<Order> BuyOrders)
{
    /// <summary>The row types of the VATP format.</summary>
    public static IReadOnlyList<(string Name, TimeSpan Length)> Types { get; } =
    [
        ("QuarterHour", TimeSpan.FromMinutes(15)),
        ("HalfHour", TimeSpan.FromMinutes(30)),
        ("Hour", TimeSpan.FromHours(1)),
        ("TwoHour", TimeSpan.FromHours(2)),
        ("FourHour", TimeSpan.FromHours(4)),
    ];

    internal bool IsCrossed => !BuyOrders.IsEmpty && !SellOrders.IsEmpty
        && BuyOrders.Span[0].PriceMillionths > SellOrders.Span[0].PriceMillionths;

    /// <summary>The length that a row type names, also as <c>TwoHours</c> or <c>2Hour</c>.</summary>
    public static TimeSpan? LengthOf(string? type)
    {
        var name = (type ?? "").TrimEnd('s', 'S').Replace("2", "Two").Replace("4", "Four");
        foreach (var (known, length) in Types)
        {
            if (known == name || Names.Same(known, name))
            {
                return length;
            }
        }

        return null;
    }
}
