using GridWorkers.Solvers;

namespace GridWorkers.Clearing.Model;

/// <param name="Nodes">What one MW of it brings to each node.</param>
internal sealed record NetworkColumn(double Cost, double Low, double High, Term[] Nodes);

/// <summary>A limit on the network's columns.</summary>
/// <param name="Name">What it is, for an error.</param>
/// <param name="Path">Where the request has it.</param>
internal sealed record NetworkRow(double Low, double High, Term[] Terms, Func<string> Name, string Path)
{
    /// <summary>For a ramp, the index of the period that it ties to the one before; else 0.</summary>
    public int RampInto { get; init; }

    /// <summary>Negative where the flows break it.</summary>
    public double Slack(ReadOnlySpan<double> flows)
    {
        var activity = 0.0;
        foreach (var (column, value) in Terms)
        {
            activity += value * flows[column];
        }

        return Math.Min(activity - Low, High - activity);
    }

    public int AddTo(LinearProgram program, int firstColumn) =>
        program.AddRow(Low, High, [.. Terms.Select(term => term with { Index = firstColumn + term.Index })]);
}

/// <summary>A row of a flow-based constraint.</summary>
internal sealed record LimitRow(FlowLimit Limit, string Region, NetworkRow Row);

/// <summary>A line in one period: the columns of what it sends each way, and the nodes at its ends.</summary>
internal sealed record LineColumns(Line Line, int Forward, int Back, int From, int To)
{
    public bool IsLossy => Line.Loss > 0;

    /// <summary>Which would burn energy, and at negative prices earn money.</summary>
    public bool BurnsEnergy(ReadOnlySpan<double> flows) =>
        IsLossy && Math.Min(flows[Forward], flows[Back]) > Tolerances.Volume;
}

/// <summary>A storage order in one period.</summary>
/// <param name="Gained">The column of the MWh that it holds at the end, less its initial charge.</param>
internal sealed record StorageColumns(StorageOrder Order, int T, int Node, int Charging, int Discharging, int Gained);

/// <summary>
/// The orders of one side and zone that span the same periods. They are a curve at a node of their own, in MWh, and one
/// column carries their MW to each period. The price of that node is then the mean of the periods' prices.
/// </summary>
/// <param name="Sign">1 sells, −1 buys.</param>
/// <param name="Span">The nodes of its periods.</param>
internal sealed record CoarseCurve(int Node, int Sign, int[] Span, double TotalMw);
