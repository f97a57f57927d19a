using System.Text.Json.Serialization;
using GridWorkers.Contracts;

namespace GridWorkers.Backtests;

/// <summary>The best changes of position. It has no legs where none gains anything.</summary>
/// <param name="Gain">Cash at the buckets' prices, less fees, less the rise in wear.</param>
public sealed record Plan(double Gain, IReadOnlyList<Leg> Legs);

/// <summary>What a plan buys or sells in one period.</summary>
/// <param name="Price">The mean: of the buckets in a <see cref="Plan"/>, of the fills in a backtest.</param>
public sealed record Leg(
    DateTimeOffset DeliveryStart,
    Side Side,
    decimal Mw,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] decimal? Price);
