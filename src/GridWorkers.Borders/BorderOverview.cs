using System.ComponentModel;
using GridWorkers.Contracts.Borders;

namespace GridWorkers.Borders;

/// <summary>A result that keeps no border's series. A year of them takes hundreds of megabytes.</summary>
/// <param name="Result">Its borders have only their totals.</param>
/// <param name="WithSeries">Computes one of those borders whole. Several threads may call it at once.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BorderOverview(BordersResult Result, Func<Border, Border> WithSeries);
