using GridWorkers.Backtests.Planning;
using GridWorkers.Contracts;
using GridWorkers.OrderBooks;

namespace GridWorkers.Backtests.Trading;

/// <summary>A product before its gate closes: the orders that one battery has left of it, and its trades.</summary>
internal sealed class OpenProduct(Period period)
{
    private readonly OrdersLeft buy = new(), sell = new();
    private long? twiceMidPrice;

    public Period Period => period;

    public double Cash { get; private set; }

    public double Fees { get; private set; }

    public decimal? MidPrice => twiceMidPrice is { } sum ? FixedPoint.ToDecimal(sum) / 2 : null;

    /// <summary>Whether it is crossed, and so has no buckets and no fills.</summary>
    public bool IsCrossed { get; private set; }

    public OrdersLeft this[Side side] => side == Side.Buy ? buy : sell;

    /// <param name="product">Null where it is no longer listed.</param>
    public void Replace(Product? product)
    {
        buy.Replace(product?.SellOrders ?? default);
        sell.Replace(product?.BuyOrders ?? default);
        IsCrossed = product?.IsCrossed ?? false;
        if (product is { SellOrders.Span: [var ask, ..], BuyOrders.Span: [var bid, ..] } && !IsCrossed)
        {
            twiceMidPrice = ask.PriceMillionths + bid.PriceMillionths;
        }
    }

    public void Fill(Trade trade)
    {
        this[trade.Side].Take(trade.Power);
        Cash += trade.Cash;
        Fees += trade.Fees;
        period.Move(trade.Change);
    }
}
