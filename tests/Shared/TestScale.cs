namespace GridWorkers.Tests;

internal static class TestScale
{
    /// <summary><c>GRIDWORKERS_TEST_SCALE</c> multiplies the number of seeded cases.</summary>
    public static int Factor { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("GRIDWORKERS_TEST_SCALE"), out var scale) ? scale : 1;
}
