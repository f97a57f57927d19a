using System.Reflection;

namespace GridWorkers.Pipeline.Tests;

public sealed class ArchitectureTests
{
    [Theory]
    [InlineData("Contracts", "")]
    [InlineData("Decoding", "Contracts")]
    [InlineData("Solvers", "")]
    [InlineData("OrderBooks", "Contracts Decoding")]
    [InlineData("Borders", "Contracts Decoding")]
    [InlineData("Clearing", "Contracts Decoding Solvers")]
    [InlineData("Ranking", "Contracts Decoding Solvers MathNet.Numerics")]
    public void An_engine_depends_on_no_bus_no_database_and_no_other_engine(string part, string allowed) => Assert.Equal(
        allowed.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        Assembly.Load($"GridWorkers.{part}").GetReferencedAssemblies().Select(reference => reference.Name!)
            .Where(name => !name.StartsWith("System.", StringComparison.Ordinal) || name.Split('.')[1] is "Data" or "Net")
            .Order(StringComparer.Ordinal)
            .Select(name => name.Replace("GridWorkers.", "")));
}
