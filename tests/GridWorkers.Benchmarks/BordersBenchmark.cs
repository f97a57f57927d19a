using GridWorkers.Benchmarks.Inputs;
using GridWorkers.Borders;
using GridWorkers.Decoding;
using GridWorkers.Files;

namespace GridWorkers.Benchmarks;

/// <summary>A year of quarter hours on 500 lines, from the files to every series in memory.</summary>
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
            var sw = System.Diagnostics.Stopwatch.StartNew(); // DBG
            using var message = JsonText.Parse(BorderFolder.Read(path, "bench", [], new(), findings)!.Body, "$", findings)!;
            Console.Write($"read {sw.ElapsedMilliseconds} "); // DBG
            var data = BorderDecoder.Decode(JsonField.Root(message.RootElement, findings))!;
            Console.Write($"decode {sw.ElapsedMilliseconds} "); // DBG
            BorderEngine.Account(data, findings);
            Console.WriteLine($"account {sw.ElapsedMilliseconds} "); // DBG
        });
        Measure.Compare("Read and account", seconds, "pandas", Peer.Seconds("borders.py", path));
        return Task.CompletedTask;
    }
}
