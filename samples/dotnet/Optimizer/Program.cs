// A small battery optimizer. It plans on its buckets as a backtest does, and claims the plan.
// It never trades. A real one releases volume once it has traded it, as the feed then takes that volume out too.
using System.Runtime.InteropServices;
using GridWorkers.Backtests;
using GridWorkers.Client;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;

const double MinGain = 1;
var battery = new Battery { CapacityMwh = 10, MaxPowerMw = 5 };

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
    var claimedGain = 0.0;
    while (await book.NextViewAsync(stop.Token) is var view)
    {
        if (!view.CanTrade)
        {
            Console.WriteLine($"Waiting: {view.WhyNot}");
            continue;
        }

        // The asset's buckets include its own volume, so the best plan is the one that it holds until the market moves.
        var periods = Shortest(view.Periods);
        var plan = Planner.Plan(battery, periods).Value;
        var heldGain = view.Position.Count == 0 ? 0 : claimedGain;
        var isOnOffer = view.Position.All(line => IsOnOffer(line, periods));
        if (!isOnOffer || plan.Gain > heldGain + MinGain)
        {
            var result = await book.ClaimAsync([.. plan.Legs.Select(leg => LineOf(leg, periods))], stop.Token);
            claimedGain = result.IsAccepted ? plan.Gain : claimedGain;
            Console.WriteLine(result.Reason ?? $"Claimed a plan worth {plan.Gain:F2}.");
        }
    }
}

// The planner takes products of one length.
static List<PeriodBuckets> Shortest(IReadOnlyList<PeriodBuckets> periods) =>
    periods.GroupBy(period => period.DeliveryEnd - period.DeliveryStart).MinBy(same => same.Key)?.ToList() ?? [];

static PositionLine LineOf(Leg leg, List<PeriodBuckets> periods)
{
    var period = periods.First(each => each.DeliveryStart == leg.DeliveryStart);
    var line = new PositionLine { DeliveryStart = period.DeliveryStart, DeliveryEnd = period.DeliveryEnd };
    return leg.Side == Side.Buy
        ? line with { VolumeBoughtMw = leg.Mw, MaxBuyPrice = leg.Price }
        : line with { VolumeSoldMw = leg.Mw, MinSellPrice = leg.Price };
}

static bool IsOnOffer(PositionLine line, List<PeriodBuckets> periods)
{
    const decimal Tolerance = 0.000001m;
    var period = periods.Find(each => each.DeliveryStart == line.DeliveryStart && each.Crossed != true);
    return line.VolumeBoughtMw > 0
        ? MeanPrice(period?.Buy ?? [], line.VolumeBoughtMw) <= line.MaxBuyPrice + Tolerance
        : MeanPrice(period?.Sell ?? [], line.VolumeSoldMw) >= line.MinSellPrice - Tolerance;
}

// Null where the buckets hold less.
static decimal? MeanPrice(IReadOnlyList<Bucket> buckets, decimal mw)
{
    var (money, left) = (0m, mw);
    foreach (var bucket in buckets)
    {
        var taken = Math.Min(left, bucket.MaxVolumeMw);
        money += taken * bucket.Price;
        left -= taken;
    }

    return left > 0 ? null : money / mw;
}
