namespace GridWorkers.Benchmarks;

/// <summary>A decision after each update of a day of 96 periods, as the whole command.</summary>
internal sealed class BacktestBenchmark : IBenchmark
{
    private const int Updates = 300_000;

    public string Name => "backtest";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var folder = new Folder();
        var day = folder["day.jsonl"];
        Peer.Run(Folder.Sample("generate_day.py"), day, "--updates", $"{Updates}");

        var (one, megabytes) = Measure.Process("backtest", day, "--approach", "vwap");
        var (seven, _) = Measure.Process("backtest", day, "--bucket-size", "0.5,1,5");
        var peer = Peer.Seconds("backtest.py", day);

        var each = one / (Updates + 1);
        Console.WriteLine($"One setting: {one:F1} s in {megabytes} MB. Seven settings: {seven:F1} s");
        Console.WriteLine($"A decision: {each * 1e6:F1} µs; SciPy {peer * 1e3:F1} ms; {peer / each:F0} times as fast");
        return Task.CompletedTask;
    }
}
