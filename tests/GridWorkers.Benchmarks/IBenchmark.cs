namespace GridWorkers.Benchmarks;

/// <summary>One comparison, which prints its ratio. Every implementation is found and run by <c>Program</c>.</summary>
internal interface IBenchmark
{
    /// <summary>The word that selects it on the command line.</summary>
    string Name { get; }

    Task RunAsync(IReadOnlyList<string> arguments);
}
