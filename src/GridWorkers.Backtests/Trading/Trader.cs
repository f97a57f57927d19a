using GridWorkers.Backtests.Planning;
using GridWorkers.Backtests.Recordings;
using GridWorkers.Contracts.OrderBooks;

namespace GridWorkers.Backtests.Trading;

/// <summary>One run: a battery that plans on one asset's buckets, and is filled from the orders.</summary>
internal sealed class Trader
{
    /// <summary>A fill may be this much worse than its plan, as a position may be than its limit.</summary>
    private const double PriceTolerance = 1e-6;

    private readonly BacktestSettings settings;
    private readonly Asset asset;
    private readonly Ledger ledger;
    private readonly Horizon horizon;
    private readonly TradeSearch search;
    private DateTimeOffset? decidedAt;
    private Decision? pending;

    // Until an offer improves, a search that found nothing would find nothing again. A closing gate only takes away.
    private bool foundNothing;

    public Trader(BacktestSettings settings, Asset asset)
    {
        this.settings = settings;
        this.asset = asset;
        ledger = new(settings);
        horizon = new(settings, asset, ledger);
        search = new(settings.Battery);
    }

    public void Follow(Move move)
    {
        if (pending is not null && move.Time - pending.Time > settings.Delay)
        {
            Settle(pending, isBookKnown: !move.FollowsLoss);
        }

        horizon.Follow(move);
        var isTooSoon = settings.Every > TimeSpan.Zero && move.Time - decidedAt < settings.Every;
        if (pending is null && !move.IsPaused && !isTooSoon)
        {
            Decide(move);
        }
    }

    public BacktestRun Finish(bool isBookKnown)
    {
        if (pending is not null)
        {
            Settle(pending, isBookKnown);
        }

        horizon.CloseUntil(DateTimeOffset.MaxValue);
        return ledger.RunOf(asset);
    }

    private void Decide(Move move)
    {
        decidedAt = move.Time;
        ledger.Decisions++;
        if (!horizon.Cut() && foundNothing)
        {
            return;
        }

        var (gain, trades) = search.Best(horizon.Periods, ledger.ChargeMwh);
        foundNothing = trades is [] || gain < settings.MinGain;
        pending = foundNothing ? null : new(move.Time, move.Sequence, gain, trades);
        if (pending is not null && settings.Delay == TimeSpan.Zero)
        {
            Settle(pending, isBookKnown: true);
        }
    }

    private void Settle(Decision decision, bool isBookKnown)
    {
        pending = null;
        var time = decision.Time + settings.Delay;
        var fills = new List<Trade>(decision.Trades.Count);
        foreach (var trade in decision.Trades)
        {
            var price = isBookKnown ? horizon.PriceOf(trade, time) : null;
            if (price is null || Math.Sign(trade.Change) * (price - trade.Price) > PriceTolerance)
            {
                ledger.Miss(decision);
                return;
            }

            fills.Add(trade with { Price = price.Value });
        }

        ledger.Fill(decision, fills, time);
        fills.ForEach(horizon.Fill);
    }
}
