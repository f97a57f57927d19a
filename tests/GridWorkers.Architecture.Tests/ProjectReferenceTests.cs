using System.Reflection;

namespace GridWorkers.Architecture.Tests;

public sealed class ProjectReferenceTests
{
    [Theory]
    [InlineData("Contracts", "")]
    [InlineData("Decoding", "Contracts")]
    [InlineData("Solvers", "")]
    [InlineData("OrderBooks", "Contracts Decoding")]
    [InlineData("Backtests", "Contracts Decoding OrderBooks")]
    [InlineData("Borders", "Contracts Decoding")]
    [InlineData("Clearing", "Contracts Decoding Solvers")]
    [InlineData("Ranking", "Contracts Decoding Solvers MathNet.Numerics")]
    public void An_engine_depends_on_no_bus_no_database_and_only_the_parts_listed(string part, string allowed)
    {
        var references = Assembly.Load($"GridWorkers.{part}").GetReferencedAssemblies()
            .Select(reference => reference.Name!)
            .Where(name => !IsBaseLibrary(name))
            .Order(StringComparer.Ordinal)
            .Select(name => name.Replace("GridWorkers.", ""));

        Assert.Equal(allowed.Split(' ', StringSplitOptions.RemoveEmptyEntries), references);
    }

    private static bool IsBaseLibrary(string name) => name.Split('.') is ["System", not ("Data" or "Net"), ..];
}
