using System.Text.Json;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Files;
using Quote = (string? Id, double Price, double Mw);

namespace GridWorkers.Backtests.Tests;

/// <summary>Writes and plays small feeds. Times are minutes after noon, and products are hours after noon.</summary>
internal static class Recording
{
    /// <summary>With no losses and no costs, so that a profit is plain arithmetic.</summary>
    public static BacktestSettings Plain { get; } = new()
    {
        Battery = new() { Efficiency = 1, Wear = 0, Fee = 0 },
        Approaches = [Approach.Whole],
    };

    public static Checked<BacktestResult> Play(BacktestSettings settings, params IEnumerable<object> messages)
    {
        using var folder = new Folder();
        var lines = messages.Select(message => message as string ?? JsonSerializer.Serialize(message));
        var feed = InputFiles.Feed(folder.Write("day.jsonl", string.Join('\n', lines)));
        return Backtest.Run(feed, settings, stop: TestContext.Current.CancellationToken);
    }

    public static BacktestRun RunOf(BacktestSettings settings, params object[] messages) =>
        Assert.Single(Play(settings, messages).Value.Runs);

    public static object Snapshot(long? sequence, double minute, params object[] orderbook) => new
    {
        type = "orderbook-snapshot",
        exchange = "EPEX",
        deliveryArea = "TTG",
        sequence,
        snapshotTime = QuarterHour.Noon.AddMinutes(minute),
        orderbook,
    };

    public static object Update(long sequence, double minute, params object[] changes) => new
    {
        type = "orderbook-update",
        exchange = "EPEX",
        deliveryArea = "TTG",
        sequence,
        updateTime = QuarterHour.Noon.AddMinutes(minute),
        changes,
    };

    public static object Asks(double hour, params Quote[] orders) => Row(hour, "Hour", orders, []);

    public static object Bids(double hour, params Quote[] orders) => Row(hour, "Hour", [], orders);

    public static object Row(double hour, string type, Quote[] asks, Quote[] bids)
    {
        static object Order(Quote order) => new { orderId = order.Id, price = order.Price, quantity = order.Mw };
        return new
        {
            deliveryStartTime = QuarterHour.Noon.AddHours(hour),
            type,
            sellOrders = asks.Select(Order),
            buyOrders = bids.Select(Order),
        };
    }
}
