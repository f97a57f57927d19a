namespace GridWorkers.Clearing.Model;

/// <summary>What the search has settled about a switch: a lot or an offer.</summary>
internal enum Choice : byte
{
    Open,
    Off,
    On,
}

/// <summary>Volumes that balance every node. Money in the model is per hour.</summary>
/// <param name="Supply">Each curve's net supply.</param>
/// <param name="Ratio">By switch: a lot's ratio, or 1 for an active offer.</param>
/// <param name="StepMw">By offer and step; empty for an inactive offer.</param>
/// <param name="Network">The flow of each link, or else the net position of each node.</param>
internal sealed record Trade(double[] Supply, double[] Ratio, double[][] StepMw, double[] Network, double Welfare);

/// <summary>A trade with prices that make it valid.</summary>
internal sealed record PricedTrade(Trade Trade, double[] Prices);
