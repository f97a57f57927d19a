using System.Text.Json;
using GridWorkers.Backtests.Recordings;
using GridWorkers.Backtests.Trading;
using GridWorkers.Contracts;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.Backtests;

/// <summary>Trades a recorded feed with each bucket setting, as <c>gridworkers backtest</c> does.</summary>
public static class Backtest
{
    /// <summary>A bad message is left out with a warning, and the gap that it leaves pauses trading.</summary>
    /// <param name="progress">Is told how many messages have been played.</param>
    /// <exception cref="OperationCanceledException"><paramref name="stop"/> was cancelled.</exception>
    public static Checked<BacktestResult> Run(
        FeedInput feed,
        BacktestSettings? settings = null,
        IProgress<long>? progress = null,
        CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(feed);
        return Run(feed, line => new(line), settings ?? new(), progress, stop);
    }

    /// <inheritdoc cref="Run(FeedInput, BacktestSettings?, IProgress{long}?, CancellationToken)"/>
    public static Checked<BacktestResult> Run(
        OrderBookSnapshot snapshot,
        IEnumerable<OrderBookUpdate> updates,
        BacktestSettings? settings = null,
        IProgress<long>? progress = null,
        CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        ArgumentNullException.ThrowIfNull(updates);
        var json = OrderBooksJson.Default;
        var bodies = updates.Select(update => JsonSerializer.SerializeToUtf8Bytes(update, json.OrderBookUpdate))
            .Prepend(JsonSerializer.SerializeToUtf8Bytes(snapshot, json.OrderBookSnapshot));
        return Run(FeedInput.Of(bodies, "message"), settings, progress, stop);
    }

    internal static Checked<BacktestResult> Run(
        FeedInput feed,
        Func<FeedLine, RecordedMessage> read,
        BacktestSettings settings,
        IProgress<long>? progress,
        CancellationToken stop)
    {
        var findings = new Findings();
        SettingRules.Check(settings, findings);
        var desk = new Desk(settings, progress, stop);
        if (!findings.HasErrors)
        {
            feed.Play(findings, line => desk.Add(read(line)));
        }

        var result = findings.HasErrors ? null : desk.Finish(findings);
        return new(result, findings.Errors, findings.Warnings);
    }
}
