namespace GridWorkers.OrderBooks;

/// <summary>One order of the book, exact to a millionth.</summary>
public readonly record struct Order
{
    internal Order(long price, long power) => (PriceMillionths, PowerMillionths) = (price, power);

    public decimal Price => Fixed.ToDecimal(PriceMillionths);

    public decimal PowerMw => Fixed.ToDecimal(PowerMillionths);

    internal long PriceMillionths { get; }

    internal long PowerMillionths { get; }
}
