using GridWorkers.Backtests.Recordings;
using GridWorkers.Contracts.OrderBooks;
using GridWorkers.Decoding;

namespace GridWorkers.Backtests.Trading;

/// <summary>
/// Plays one recording to every run, a batch at a time. While the runs trade one batch side by side, the next is read.
/// </summary>
internal sealed class Desk(BacktestSettings settings, IProgress<long>? progress, CancellationToken stop)
{
    /// <summary>About a thousand updates, or a few snapshots.</summary>
    private const int BatchBytes = 256 << 10;

    private readonly Playback playback = new(settings);
    private readonly List<RecordedMessage> batch = [];
    private Task trading = Task.CompletedTask;
    private Trader[] traders = [];
    private long bytes, count;

    public void Add(RecordedMessage message)
    {
        batch.Add(message);
        bytes += message.Line.Body.Length;
        if (bytes >= BatchBytes)
        {
            Flush();
        }
    }

    /// <summary>Null after an error.</summary>
    public BacktestResult? Finish(Findings findings)
    {
        Flush();
        trading.GetAwaiter().GetResult();
        return playback.Finish([.. traders.Select(trader => trader.Finish(!playback.HasGap))], findings);
    }

    private void Flush()
    {
        stop.ThrowIfCancellationRequested();
        var decoded = new DecodedMessage[batch.Count];
        Parallel.For(0, batch.Count, index => decoded[index] = batch[index].Decode());
        batch.Clear();
        bytes = 0;

        trading.GetAwaiter().GetResult();
        progress?.Report(count);
        count += decoded.Length;
        trading = Task.Run(() => Trade(decoded), stop);
    }

    private void Trade(DecodedMessage[] messages)
    {
        var length = playback.Length;
        var moves = playback.Play(messages);
        if (playback.Length != length)
        {
            traders = [.. Assets().Select(asset => new Trader(settings, asset))];
        }

        Parallel.ForEach(traders, new() { CancellationToken = stop }, trader => moves.ForEach(trader.Follow));
    }

    private IEnumerable<Asset> Assets() =>
        from approach in settings.Approaches.Distinct()
        from size in approach == Approach.Whole ? [null] : settings.BucketSizesMw.Distinct().Cast<decimal?>()
        select new Asset
        {
            AssetId = "battery",
            Approach = approach,
            MaxPowerMw = (decimal)settings.Battery.MaxPowerMw,
            BucketSizeMw = size,
        };
}
