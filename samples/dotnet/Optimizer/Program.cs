// A small battery optimizer. It claims one cycle: the best bucket to buy, and a later one to sell the same power.
// It never trades. A real one releases volume once it has traded it, as the feed then takes that volume out too.
using System.Runtime.InteropServices;
using GridWorkers.Client;
using GridWorkers.Contracts.OrderBooks;

const decimal CostPerMwh = 5, MinGain = 1;

var broker = Environment.GetEnvironmentVariable("GRIDWORKERS_BROKER");
if (args is not [var exchange, var area, var asset] || broker is null)
{
    Console.Error.WriteLine("Usage: Optimizer EXCHANGE AREA ASSET, with GRIDWORKERS_BROKER set.");
    return 2;
}

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
await using var book = new BookFollower(broker, exchange, area, asset);
try
{
    await TradeAsync();
}
catch (OperationCanceledException)
{
    // Disposing the follower releases its position.
}

return 0;

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    stop.Cancel();
}

async Task TradeAsync()
{
    while (await book.NextViewAsync(stop.Token) is var view)
    {
        // The asset's buckets include its own volume, so the plan that it holds is among them while it is on offer.
        List<IReadOnlyList<PositionLine>> choices = [[], .. Plans(view)];
        var best = choices.MaxBy(Profit)!;
        var isOnOffer = choices.Exists(plan => plan.SequenceEqual(view.Position));
        if (!view.CanTrade)
        {
            Console.WriteLine($"Waiting: {view.WhyNot}");
        }
        else if (!isOnOffer || Profit(best) > Profit(view.Position) + MinGain)
        {
            var result = await book.ClaimAsync(best, stop.Token);
            Console.WriteLine(result.Reason ?? $"Claimed a cycle worth {Profit(best):F2}.");
        }
    }
}

static IEnumerable<PositionLine[]> Plans(BookView view) =>
    from early in view.Periods
    from late in view.Periods
    where early.DeliveryEnd <= late.DeliveryStart && early.Buy.Count > 0 && late.Sell.Count > 0
    where early.DeliveryEnd - early.DeliveryStart == late.DeliveryEnd - late.DeliveryStart
    where early.Crossed != true && late.Crossed != true
    let mw = Math.Min(early.Buy[0].MaxVolumeMw, late.Sell[0].MaxVolumeMw)
    select new[]
    {
        In(early) with { VolumeBoughtMw = mw, MaxBuyPrice = early.Buy[0].Price },
        In(late) with { VolumeSoldMw = mw, MinSellPrice = late.Sell[0].Price },
    };

static PositionLine In(PeriodBuckets period) =>
    new() { DeliveryStart = period.DeliveryStart, DeliveryEnd = period.DeliveryEnd };

static decimal Profit(IReadOnlyList<PositionLine> plan) => plan is [var buy, var sell]
    ? (sell.MinSellPrice!.Value - buy.MaxBuyPrice!.Value - CostPerMwh) * buy.VolumeBoughtMw
        * (decimal)(buy.DeliveryEnd!.Value - buy.DeliveryStart).TotalHours
    : 0;
