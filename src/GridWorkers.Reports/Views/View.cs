using GridWorkers.Reports.Charts;

namespace GridWorkers.Reports.Views;

/// <summary>One kind of result, as the terminal, CSV files and HTML show it.</summary>
internal abstract class View
{
    public abstract string Title { get; }

    /// <summary>The result in one line.</summary>
    public abstract string Summary { get; }

    /// <summary>For people.</summary>
    public abstract IEnumerable<Sheet> Tables();

    /// <summary>For programs: everything, one observation to a row.</summary>
    public abstract IEnumerable<Sheet> Data();

    public virtual IEnumerable<Chart> Charts() => [];
}
