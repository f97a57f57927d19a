using GridWorkers.Benchmarks.Inputs;
using GridWorkers.Borders;
using GridWorkers.Decoding;
using GridWorkers.Files;

namespace GridWorkers.Benchmarks;

/// <summary>A year of quarter hours on 500 lines: to every series in memory, and as the whole command.</summary>
internal sealed class BordersBenchmark : IBenchmark
{
    public string Name => "borders";

    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        using var folder = new Folder();
        var path = Generated.Borders(folder, days: 365);
        var seconds = Measure.Seconds(() =>
        {
            var findings = new Findings();
            var body = BorderFolder.Read(path, "bench", [], new(), findings)!.Body;
            using var message = JsonText.Parse(body, "$", findings)!;
            BorderEngine.Account(BorderDecoder.Decode(JsonField.Root(message.RootElement, findings))!, findings);
        });
        Measure.Compare("Read and account", seconds, "pandas", Peer.Seconds("borders.py", path));
        var (whole, megabytes) = Measure.Process("borders", path);
        Measure.Compare(
            $"The whole command, in {megabytes} MB",
            whole,
            "pandas, writing JSON",
            Peer.Seconds("borders.py", path, folder["pandas.json"]));
        return Task.CompletedTask;
    }
}
