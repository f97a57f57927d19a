using GridWorkers.TestServers;

namespace GridWorkers.Benchmarks;

/// <summary>Whole runs on the samples, whose engines take a few milliseconds.</summary>
internal sealed class StartupBenchmark : IBenchmark
{
    private const int Runs = 9;

    public string Name => "startup";

    /// <param name="arguments">Another build of the command, to take turns with.</param>
    public Task RunAsync(IReadOnlyList<string> arguments)
    {
        (string Verb, string Sample)[] commands =
            [("bucket", "orderbook.json"), ("clear", "market"), ("rank", "grid.m"), ("borders", "borders")];
        string[] builds = [Gridworkers.Command, .. arguments];
        foreach (var (verb, sample) in commands)
        {
            var runs = Enumerable.Range(0, Runs)
                .Select(_ => Array.ConvertAll(builds, build => Measure.Run(build, verb, Folder.Sample(sample)).Seconds))
                .ToList();
            var medians = builds.Select((_, build) => Measure.Median(runs.Select(run => run[build]))).ToList();
            var others = medians.Skip(1).Select(other => $"; the other {other:F2} s, ratio {medians[0] / other:F2}");
            Console.WriteLine($"{verb}: {medians[0]:F2} s{string.Concat(others)}");
        }

        return Task.CompletedTask;
    }
}
