using GridWorkers.EndToEnd.Tests;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(WaitersFirst))]

namespace GridWorkers.EndToEnd.Tests;

/// <summary>Starts the classes that wait longest first. At the end of a run they would leave the cores idle.</summary>
public sealed class WaitersFirst : ITestCollectionOrderer
{
    private static readonly string[] Waiters =
        [nameof(FailoverTests), nameof(BrokerMishapTests), nameof(ServerOutageTests), nameof(DatabaseMishapTests)];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection => [.. testCollections.OrderByDescending(each => Waits(each))];

    private static bool Waits(ITestCollection collection) =>
        Array.Exists(Waiters, name => collection.TestCollectionDisplayName.Contains(name, StringComparison.Ordinal));
}
